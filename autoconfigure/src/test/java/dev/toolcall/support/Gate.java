package dev.toolcall.support;

import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;

import static org.assertj.core.api.Assertions.assertThat;

/**
 * Holds a tool until a test lets it go, or something interrupts it.
 */
public final class Gate {

	private final CountDownLatch entered = new CountDownLatch(1);

	private final CountDownLatch opened = new CountDownLatch(1);

	private final CountDownLatch interrupted = new CountDownLatch(1);

	public String pass() throws InterruptedException {
		this.entered.countDown();
		try {
			await(this.opened);
			return "passed";
		}
		catch (InterruptedException ex) {
			this.interrupted.countDown();
			throw ex;
		}
	}

	public void open() {
		this.opened.countDown();
	}

	public void awaitEntry() throws InterruptedException {
		await(this.entered);
	}

	public void awaitInterrupt() throws InterruptedException {
		await(this.interrupted);
	}

	public static void await(CountDownLatch latch) throws InterruptedException {
		assertThat(latch.await(View.PATIENCE.toSeconds(), TimeUnit.SECONDS)).isTrue();
	}

}
