package dev.toolcall.benchmark.crash;

import java.util.List;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicReferenceArray;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** A steady load of {@link Visitor visitors}, from its creation until it is closed. */
public final class Traffic implements AutoCloseable {

	private static final int VISITORS = 8;

	private static final int CONVERSATIONS = 16;

	/** Leaves the cores to the nodes that start. */
	private static final long PAUSE_NANOS = TimeUnit.MILLISECONDS.toNanos(300);

	private final Semaphore acts = new Semaphore(0);

	private final List<CompletableFuture<Void>> visitors;

	private volatile boolean closed;

	public Traffic(Cluster cluster, Witness witness, Random random) {
		AtomicReferenceArray<String> open = new AtomicReferenceArray<>(IntStream.range(0, CONVERSATIONS)
			.mapToObj((i) -> witness.conversation("customer-" + i))
			.toArray(String[]::new));
		this.visitors = Stream.generate(() -> new Visitor(cluster, witness, open, new Random(random.nextLong())))
			.limit(VISITORS)
			.map((visitor) -> CompletableFuture.runAsync(() -> visit(visitor), (task) -> new Thread(task).start()))
			.toList();
	}

	private void visit(Visitor visitor) {
		try {
			while (!this.closed) {
				visitor.act();
				this.acts.release();
				LockSupport.parkNanos(PAUSE_NANOS);
			}
		}
		finally {
			// Nobody must wait for a visitor that has failed.
			this.acts.release(Short.MAX_VALUE);
		}
	}

	/** Wait until the visitors have done so many things. */
	public void await(int count) {
		this.acts.acquireUninterruptibly(count);
	}

	@Override
	public void close() {
		this.closed = true;
		this.visitors.forEach(CompletableFuture::join);
	}

}
