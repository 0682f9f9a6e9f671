package dev.toolcall.review;

import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;

import dev.toolcall.Internal;
import dev.toolcall.tool.ToolFunction;
import dev.toolcall.tool.ToolRegistry;
import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;
import org.jspecify.annotations.Nullable;
import reactor.core.Disposable;
import reactor.core.publisher.Mono;

import org.springframework.context.SmartLifecycle;

/**
 * Looks after reviews while the application runs: ends those that are past due though
 * nobody reads them, purges the old, and lets approved calls finish at a shutdown. It
 * leaves the store alone in an application that has no use for reviews.
 */
@Internal
public final class ReviewUpkeep implements SmartLifecycle {

	private static final Log logger = LogFactory.getLog(Reviews.class);

	private static final Duration SHORTEST_PERIOD = Duration.ofMillis(100);

	private static final Duration LONGEST_PERIOD = Duration.ofSeconds(30);

	private final ReviewLedger ledger;

	private final ReviewDesk desk;

	private final ToolRegistry registry;

	private final int phase;

	private volatile @Nullable Disposable sweeps;

	public ReviewUpkeep(ReviewLedger ledger, ReviewDesk desk, ToolRegistry registry, int phase) {
		this.ledger = ledger;
		this.desk = desk;
		this.registry = registry;
		this.phase = phase;
	}

	@Override
	public void start() {
		if (this.registry.registered().stream().anyMatch(ToolFunction::isReviewed)) {
			// So that a missing table is named now.
			sweep();
		}
		Mono<Void> sweep = this.registry.runner().threads().offload(Mono.fromRunnable(this::sweep));
		this.sweeps = Mono.delay(period())
			.filter((tick) -> this.ledger.isUsed())
			.flatMap((tick) -> sweep)
			.repeat()
			.subscribe();
	}

	@Override
	public void stop() {
		drain().join();
	}

	@Override
	@SuppressWarnings("FutureReturnValueIgnored")
	public void stop(Runnable callback) {
		drain().thenRun(callback);
	}

	@Override
	public boolean isRunning() {
		return this.sweeps != null;
	}

	@Override
	public int getPhase() {
		return this.phase;
	}

	private CompletableFuture<Boolean> drain() {
		Disposable sweeps = this.sweeps;
		this.sweeps = null;
		if (sweeps != null) {
			sweeps.dispose();
		}
		return this.desk.drained().handle((value, ex) -> true);
	}

	private void sweep() {
		try {
			this.ledger.sweep();
		}
		catch (RuntimeException ex) {
			logger.warn("Reviews could not be looked after. It will be tried again. " + ex.getMessage());
		}
	}

	private Duration period() {
		ReviewLedger.Settings settings = this.ledger.settings();
		Duration shortest = Collections.min(List.of(settings.lease(), settings.expiry().dividedBy(10),
				Objects.requireNonNullElse(settings.retention(), LONGEST_PERIOD.multipliedBy(10)).dividedBy(10),
				LONGEST_PERIOD));
		return Collections.max(List.of(shortest, SHORTEST_PERIOD));
	}

}
