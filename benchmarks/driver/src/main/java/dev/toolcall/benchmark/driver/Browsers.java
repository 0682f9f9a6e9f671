package dev.toolcall.benchmark.driver;

import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;

import dev.toolcall.benchmark.harness.Script;
import dev.toolcall.benchmark.mock.HoldingModel;
import org.jspecify.annotations.Nullable;
import reactor.core.Disposable;
import reactor.core.Disposables;
import reactor.core.publisher.Mono;
import reactor.netty.ByteBufMono;
import reactor.netty.http.HttpProtocol;
import reactor.netty.http.client.Http2AllocationStrategy;
import reactor.netty.http.client.HttpClient;
import reactor.netty.resources.ConnectionProvider;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

import org.springframework.util.Assert;

/**
 * Opens streams on the chat endpoint, each a conversation of its own, and checks their
 * answers. They share HTTP/2 connections, as they would behind a proxy.
 */
final class Browsers implements AutoCloseable {

	static final String PATH = "/chat";

	/** How long it may take until one more stream begins its answer, or ends. */
	static final Duration PATIENCE = Duration.ofSeconds(10);

	/** The most streams that wait for their first word. */
	private static final int OPENING = 50;

	private static final String POSTING = """
			{"id":"%s-%s","message":{"id":"m","role":"user","parts":[{"type":"text","text":"%s"}]}}""";

	private final ConnectionProvider pool = ConnectionProvider.builder("browsers")
		.allocationStrategy(Http2AllocationStrategy.builder()
			.maxConcurrentStreams(HoldingModel.STREAMS_A_CONNECTION)
			.strictConnectionReuse(true)
			.build())
		.pendingAcquireMaxCount(-1)
		.build();

	private final Disposable.Composite subscriptions = Disposables.composite();

	/** Has a permit for each stream that has begun its answer, or failed before. */
	private final Semaphore begun = new Semaphore(0);

	private final Semaphore ended = new Semaphore(0);

	private final AtomicInteger answering = new AtomicInteger();

	private final AtomicInteger right = new AtomicInteger();

	private final AtomicReference<@Nullable String> firstFailure = new AtomicReference<>();

	private final HttpClient client;

	private final String name;

	private final Script script;

	private int opened;

	Browsers(String name, int port, Script script) {
		this.name = name;
		this.script = script;
		this.client = HttpClient.create(this.pool)
			.protocol(HttpProtocol.H2C)
			.host("127.0.0.1")
			.port(port)
			.headers((headers) -> headers.set("Content-Type", "application/json"));
	}

	/** Opens more streams, and returns whether each has begun its answer. */
	boolean open(int count) throws InterruptedException {
		for (int step = 0; step < count + OPENING; step++) {
			if (step >= OPENING && (!await(this.begun) || firstFailure().isPresent())) {
				return false;
			}
			if (step < count) {
				post(this.opened++);
			}
		}
		return true;
	}

	/** Waits for every stream's end, and returns how many had no right answer. */
	int finish() throws InterruptedException {
		int waiting = this.opened;
		while (waiting > 0 && await(this.ended)) {
			waiting--;
		}
		return this.opened - this.right.get();
	}

	/** Return the streams that have had a word of their answer, and are still open. */
	int answering() {
		return this.answering.get();
	}

	Optional<String> firstFailure() {
		return Optional.ofNullable(this.firstFailure.get());
	}

	private static boolean await(Semaphore event) throws InterruptedException {
		return event.tryAcquire(PATIENCE.toSeconds(), TimeUnit.SECONDS);
	}

	private void post(int number) {
		Script variant = this.script.withVariant(number);
		Received received = new Received();
		this.subscriptions.add(this.client.post()
			.uri(PATH)
			.send(ByteBufMono.fromString(Mono.just(POSTING.formatted(this.name, number, variant.question()))))
			.response((response, body) -> (response.status().code() == 200) ? body.asString()
					: Mono.error(new IllegalStateException("HTTP " + response.status())))
			.doOnNext(received::add)
			.doOnComplete(() -> received.check(variant))
			.subscribe(null, received::end, () -> received.end(null)));
	}

	@Override
	public void close() {
		this.subscriptions.dispose();
		this.pool.dispose();
	}

	/** What one stream has brought so far. */
	private final class Received {

		private static final String DATA = "data: ";

		private final StringBuilder unread = new StringBuilder();

		private final StringBuilder answer = new StringBuilder();

		private boolean done;

		void add(String text) {
			this.unread.append(text);
			for (int end = this.unread.indexOf("\n\n"); end >= 0; end = this.unread.indexOf("\n\n")) {
				String event = this.unread.substring(0, end);
				this.unread.delete(0, end + 2);
				if (event.equals(DATA + "[DONE]")) {
					this.done = true;
				}
				else if (event.startsWith(DATA)) {
					read(JsonMapper.shared().readTree(event.substring(DATA.length())));
				}
			}
		}

		private void read(JsonNode chunk) {
			String type = chunk.path("type").asString();
			Assert.state(!type.equals("error"), chunk::toString);
			if (type.equals("text-delta")) {
				if (this.answer.isEmpty()) {
					Browsers.this.answering.incrementAndGet();
					Browsers.this.begun.release();
				}
				this.answer.append(chunk.path("delta").asString());
			}
		}

		void check(Script script) {
			Assert.state(this.done && String.join("", script.answer()).contentEquals(this.answer),
					() -> "A wrong or unfinished answer: " + this.answer);
		}

		void end(@Nullable Throwable failure) {
			if (failure == null) {
				Browsers.this.right.incrementAndGet();
			}
			else {
				Browsers.this.firstFailure.compareAndSet(null, failure.toString());
			}
			if (this.answer.isEmpty()) {
				Browsers.this.begun.release();
			}
			else {
				Browsers.this.answering.decrementAndGet();
			}
			Browsers.this.ended.release();
		}

	}

}
