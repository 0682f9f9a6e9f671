package dev.toolcall.benchmark.mock;

import java.util.List;

import dev.toolcall.benchmark.harness.Call;
import dev.toolcall.benchmark.harness.Script;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.core.publisher.Sinks;
import reactor.netty.DisposableServer;
import reactor.netty.http.HttpProtocol;
import reactor.netty.http.server.HttpServer;
import tools.jackson.databind.json.JsonMapper;

/**
 * A mock that stops in the middle of each answer until it is told to go on. It streams
 * Chat Completions, over HTTP/1.1 or HTTP/2.
 */
public final class HoldingModel implements AutoCloseable {

	/** What servers commonly allow on one HTTP/2 connection. */
	public static final int STREAMS_A_CONNECTION = 100;

	private final Dialect dialect = new ChatCompletions();

	private final DisposableServer server = HttpServer.create()
		.host("127.0.0.1")
		.protocol(HttpProtocol.HTTP11, HttpProtocol.H2C)
		.http2Settings((settings) -> settings.maxConcurrentStreams(STREAMS_A_CONNECTION))
		.handle((request, response) -> response.sse()
			.sendString(request.receive().aggregate().asByteArray().flatMapMany(this::respond)))
		.bindNow();

	private volatile Mono<Void> gate = Mono.empty();

	public String baseUrl() {
		return "http://127.0.0.1:" + this.server.port() + "/v1";
	}

	/** Holds the answers that begin from now on, until the result is run. */
	public Runnable hold() {
		Sinks.Empty<Void> release = Sinks.empty();
		this.gate = release.asMono();
		return release::tryEmitEmpty;
	}

	private Flux<String> respond(byte[] body) {
		Request request = new Request(JsonMapper.shared().readTree(body));
		Script script = request.script();
		int turn = request.verify(script);
		List<List<Call>> calls = script.calls();
		if (turn < calls.size()) {
			return Flux.just(join(this.dialect.events(calls.get(turn), List.of())));
		}
		List<String> events = this.dialect.events(List.of(), script.answer());
		int half = events.size() / 2;
		return Flux.just(join(events.subList(0, half)))
			.concatWith(this.gate.then(Mono.fromSupplier(() -> join(events.subList(half, events.size())))));
	}

	private static String join(List<String> events) {
		return String.join("\n\n", events) + "\n\n";
	}

	@Override
	public void close() {
		this.server.disposeNow();
	}

}
