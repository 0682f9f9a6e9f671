package dev.toolcall.concurrent;

import java.util.concurrent.Future;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;

import dev.toolcall.Internal;
import reactor.core.Disposable;
import reactor.core.scheduler.Schedulers;

/**
 * Time limits that are nearly always cancelled before they pass. An ordinary scheduler
 * wakes its thread for each new earliest task, which costs more than a quick tool call
 * does. Here a task that does nothing stays at the head of the queue, so that the thread
 * wakes once a second while there is work, and ends when there is none.
 */
@Internal
public final class Deadlines {

	private static final long GUARD_NANOS = TimeUnit.SECONDS.toNanos(1);

	private static final AtomicBoolean guarded = new AtomicBoolean();

	private static final ScheduledThreadPoolExecutor timer = createTimer();

	private Deadlines() {
	}

	/**
	 * Run a task after some time, on a thread that must not block.
	 * @param nanos the time
	 * @param task the task
	 * @return the way to cancel it
	 */
	@SuppressWarnings("FutureReturnValueIgnored")
	public static Disposable after(long nanos, Runnable task) {
		if (nanos > GUARD_NANOS && guarded.compareAndSet(false, true)) {
			timer.schedule(() -> guarded.set(false), GUARD_NANOS, TimeUnit.NANOSECONDS);
		}
		// The task goes on into the application's code,
		// which must not delay other limits.
		Future<?> scheduled = timer.schedule(() -> Schedulers.parallel().schedule(task), nanos, TimeUnit.NANOSECONDS);
		return () -> scheduled.cancel(false);
	}

	private static ScheduledThreadPoolExecutor createTimer() {
		ScheduledThreadPoolExecutor timer = new ScheduledThreadPoolExecutor(1, (task) -> {
			Thread thread = new Thread(null, task, "toolcall-deadlines", 0, false);
			thread.setDaemon(true);
			return thread;
		});
		timer.setRemoveOnCancelPolicy(true);
		timer.setKeepAliveTime(1, TimeUnit.MINUTES);
		timer.allowCoreThreadTimeOut(true);
		return timer;
	}

}
