package dev.toolcall.tool;

import java.util.ArrayDeque;
import java.util.Queue;
import java.util.concurrent.Executor;

import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;
import org.jspecify.annotations.Nullable;

/**
 * Lets a bounded number of tasks use some threads at once, and queues the rest. Unlike a
 * fixed pool it starts no thread while one is idle, and it suits virtual threads too.
 */
final class Lane implements Executor {

	private static final Log logger = LogFactory.getLog(Lane.class);

	private final Executor threads;

	private final Queue<Runnable> waiting = new ArrayDeque<>();

	private int free;

	Lane(Executor threads, int width) {
		this.threads = threads;
		this.free = width;
	}

	@Override
	public void execute(Runnable task) {
		synchronized (this) {
			if (this.free == 0) {
				this.waiting.add(task);
				return;
			}
			this.free--;
		}
		try {
			this.threads.execute(() -> drain(task));
		}
		catch (RuntimeException | Error ex) {
			synchronized (this) {
				this.free++;
			}
			throw ex;
		}
	}

	private void drain(Runnable first) {
		for (Runnable task = first; task != null; task = next()) {
			try {
				task.run();
			}
			catch (Throwable ex) {
				logger.error("A task failed on a tool's thread", ex);
			}
		}
	}

	private synchronized @Nullable Runnable next() {
		Runnable task = this.waiting.poll();
		if (task == null) {
			this.free++;
		}
		return task;
	}

}
