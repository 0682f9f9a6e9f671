package dev.toolcall.conversation;

import java.time.Duration;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;

import dev.toolcall.Internal;
import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;
import org.jspecify.annotations.Nullable;

import org.springframework.context.SmartLifecycle;
import org.springframework.scheduling.concurrent.CustomizableThreadFactory;

/**
 * Looks after a {@link JdbcConversationStore} while the application runs: reports missing
 * tables at the start, and purges what is past its retention.
 */
@Internal
public final class JdbcUpkeep implements SmartLifecycle {

	private static final Log logger = LogFactory.getLog(JdbcConversationStore.class);

	private static final int PURGES_PER_RETENTION = 10;

	private static final Duration LONGEST_PERIOD = Duration.ofHours(1);

	private static final long SHORTEST_PERIOD_MILLIS = 100;

	private final JdbcConversationStore store;

	private final @Nullable Duration retention;

	private volatile @Nullable ScheduledExecutorService thread;

	public JdbcUpkeep(JdbcConversationStore store, @Nullable Duration retention) {
		this.store = store;
		this.retention = retention;
	}

	@Override
	@SuppressWarnings("FutureReturnValueIgnored")
	public void start() {
		try {
			this.store.locate("");
		}
		catch (ConversationException ex) {
			// No reason to stop: the tables may come from a migration that is yet to run.
			logger.warn(ex.getMessage());
		}
		CustomizableThreadFactory daemons = new CustomizableThreadFactory("toolcall-purge-");
		daemons.setDaemon(true);
		ScheduledExecutorService thread = Executors.newSingleThreadScheduledExecutor(daemons);
		this.thread = thread;
		Duration retention = this.retention;
		if (retention != null) {
			Duration share = retention.dividedBy(PURGES_PER_RETENTION);
			long period = (share.compareTo(LONGEST_PERIOD) < 0) ? share.toMillis() : LONGEST_PERIOD.toMillis();
			thread.scheduleWithFixedDelay(() -> purge(retention), 0, Math.max(period, SHORTEST_PERIOD_MILLIS),
					TimeUnit.MILLISECONDS);
		}
	}

	@Override
	public void stop() {
		ScheduledExecutorService thread = this.thread;
		this.thread = null;
		if (thread != null) {
			// An interrupt would close the file of an H2 database for all its users.
			thread.shutdown();
		}
	}

	@Override
	public boolean isRunning() {
		return this.thread != null;
	}

	private void purge(Duration retention) {
		try {
			this.store.purge(retention);
		}
		catch (RuntimeException ex) {
			if (isRunning()) {
				logger.warn("Old conversations could not be purged. It will be tried again.", ex);
			}
		}
	}

}
