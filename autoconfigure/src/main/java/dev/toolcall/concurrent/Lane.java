package dev.toolcall.concurrent;

import java.util.ArrayDeque;
import java.util.Queue;
import java.util.concurrent.Executor;

import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;

/**
 * Lets a bounded number of tasks use some threads at once, and queues the rest. It calls
 * for one thread at a time, and each that arrives calls for the next if tasks are left.
 * So no task waits behind one that blocks, yet a burst of quick ones needs few threads.
 */
final class Lane implements Executor {

	private static final Log logger = LogFactory.getLog(Lane.class);

	private final Executor threads;

	private final Queue<Runnable> waiting = new ArrayDeque<>();

	private int free;

	/** Whether a thread has been called for, and has not arrived. */
	private boolean called;

	Lane(Executor threads, int width) {
		this.threads = threads;
		this.free = width;
	}

	@Override
	public void execute(Runnable task) {
		synchronized (this) {
			this.waiting.add(task);
			if (!claimThread()) {
				return;
			}
		}
		try {
			callThread();
		}
		catch (RuntimeException | Error ex) {
			synchronized (this) {
				if (this.waiting.remove(task)) {
					throw ex;
				}
			}
		}
	}

	private void work() {
		for (boolean arrived = true;; arrived = false) {
			Runnable task;
			boolean more;
			synchronized (this) {
				this.called &= !arrived;
				task = this.waiting.poll();
				if (task == null) {
					this.free++;
					return;
				}
				more = !this.waiting.isEmpty() && claimThread();
			}
			if (more) {
				guard(this::callThread);
			}
			guard(task);
		}
	}

	private boolean claimThread() {
		if (this.called || this.free == 0) {
			return false;
		}
		this.called = true;
		this.free--;
		return true;
	}

	private void callThread() {
		try {
			this.threads.execute(this::work);
		}
		catch (RuntimeException | Error ex) {
			synchronized (this) {
				this.called = false;
				this.free++;
			}
			throw ex;
		}
	}

	private static void guard(Runnable task) {
		try {
			task.run();
		}
		catch (Throwable ex) {
			logger.error("A task failed on a tool's thread", ex);
		}
	}

}
