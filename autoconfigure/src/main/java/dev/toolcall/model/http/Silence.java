package dev.toolcall.model.http;

import java.time.Duration;
import java.util.concurrent.TimeUnit;

import dev.toolcall.concurrent.Deadlines;
import reactor.core.Disposable;
import reactor.core.Disposables;

/**
 * Tells when a server has sent nothing for too long. Hearing from it only notes the time,
 * so that a stream's chunks cost no work on a timer.
 */
final class Silence implements Disposable {

	private final Runnable onTooLong;

	private final Disposable.Swap timer = Disposables.swap();

	private volatile long lastHeard;

	Silence(Runnable onTooLong) {
		this.onTooLong = onTooLong;
	}

	/** Begin to watch, or begin anew with another limit. */
	void allow(Duration limit) {
		heard();
		long nanos = TimeUnit.NANOSECONDS.convert(limit);
		this.timer.update(Deadlines.after(nanos, () -> check(nanos)));
	}

	void heard() {
		this.lastHeard = System.nanoTime();
	}

	private void check(long limit) {
		long left = limit - (System.nanoTime() - this.lastHeard);
		if (left <= 0) {
			this.onTooLong.run();
		}
		else {
			this.timer.update(Deadlines.after(left, () -> check(limit)));
		}
	}

	@Override
	public void dispose() {
		this.timer.dispose();
	}

}
