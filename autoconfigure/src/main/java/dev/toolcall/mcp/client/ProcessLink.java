package dev.toolcall.mcp.client;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;

import dev.toolcall.mcp.client.ServerAddress.Stdio;
import dev.toolcall.mcp.wire.JsonRpc;
import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;
import reactor.core.publisher.Mono;
import reactor.core.publisher.MonoSink;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/**
 * The stdio transport. The SDK's own gives a child the application's whole environment,
 * does not tell when it dies, reads in the platform's charset and keeps the JVM alive.
 */
final class ProcessLink implements ServerLink {

	private static final Log log = LogFactory.getLog(RemoteServer.class);

	private static final int KEPT_ERROR_LINES = 10;

	private final McpServerSettings server;

	private final Listener listener;

	private final Consumer<Throwable> onLoss;

	private final Process process;

	private final ExecutorService writer;

	private final Deque<String> errorLines = new ArrayDeque<>();

	private final Map<String, MonoSink<Reply>> unanswered = new ConcurrentHashMap<>();

	ProcessLink(McpServerSettings server, Stdio stdio, Listener listener, Consumer<Throwable> onLoss)
			throws IOException {
		this.server = server;
		this.listener = listener;
		this.onLoss = onLoss;
		this.process = ChildProcess.start(stdio);
		this.writer = Executors.newSingleThreadExecutor((task) -> RemoteServer.daemon(server, "in", task));
		Thread errors = RemoteServer.daemon(server, "err", () -> read(this.process.getErrorStream(), this::keep));
		errors.start();
		RemoteServer.daemon(server, "out", () -> {
			read(this.process.getInputStream(), this::receive);
			onLoss.accept(new IOException(describeEnd(errors)));
		}).start();
	}

	private void read(InputStream stream, Consumer<String> lines) {
		try (stream) {
			Lines.read(stream, McpConnection.MAX_MESSAGE_BYTES, lines);
		}
		catch (IOException ex) {
			this.onLoss.accept(ex);
		}
	}

	private void receive(String line) {
		JsonNode message = JsonRpc.parse(line);
		if (JsonRpc.isResponse(message)) {
			MonoSink<Reply> waiting = this.unanswered.remove(message.path("id").asString(""));
			if (waiting != null) {
				waiting.success(new Reply(message, null));
			}
		}
		else if (message.has("method")) {
			ObjectNode response = this.listener.receive(message);
			if (response != null) {
				send(response, Map.of()).onErrorComplete().subscribe();
			}
		}
		else {
			// Many servers print a banner. It is against the protocol, but does no harm.
			log.info(this.server + " wrote a line that is no message: " + LogText.of(line));
		}
	}

	private void keep(String line) {
		String text = LogText.of(line);
		log.debug(this.server + ": " + text);
		synchronized (this.errorLines) {
			this.errorLines.addLast(text);
			if (this.errorLines.size() > KEPT_ERROR_LINES) {
				this.errorLines.removeFirst();
			}
		}
	}

	private String describeEnd(Thread errors) {
		try {
			// The exit code and the last words may come a moment after the output ends.
			this.process.waitFor(200, TimeUnit.MILLISECONDS);
			errors.join(200);
		}
		catch (InterruptedException ex) {
			Thread.currentThread().interrupt();
		}
		String end = this.process.isAlive() ? "its process closed its output"
				: "its process ended with exit code " + this.process.exitValue();
		synchronized (this.errorLines) {
			return this.errorLines.isEmpty() ? end : end + ", having written " + this.errorLines;
		}
	}

	@Override
	public Mono<Reply> send(ObjectNode message, Map<String, String> headers) {
		return Mono.<Reply>create((sink) -> {
			boolean request = message.has("method") && message.has("id");
			if (request) {
				String id = message.path("id").asString();
				this.unanswered.put(id, sink);
				sink.onDispose(() -> this.unanswered.remove(id));
			}
			this.writer.execute(() -> write(message));
			if (!request) {
				sink.success();
			}
		})
			.onErrorMap(RejectedExecutionException.class,
					(ex) -> new ServerFailure(ServerFailure.Kind.UNSENT, "its process has been ended"));
	}

	@Override
	public Mono<Void> listen(Map<String, String> headers) {
		// All that a process says comes on its one output.
		return Mono.never();
	}

	private void write(JsonNode message) {
		try {
			OutputStream input = this.process.getOutputStream();
			input.write(JsonRpc.MAPPER.writeValueAsBytes(message));
			input.write('\n');
			input.flush();
		}
		catch (IOException ex) {
			// The reader reports an exit, with its code; a ping finds any other cause.
			log.debug(this.server + " takes no input", ex);
		}
	}

	@Override
	public Mono<Void> close(Mono<Map<String, String>> headers) {
		return ChildProcess.end(this.process, () -> {
			// On the writer's thread, since a child that reads
			// nothing holds the stream's lock.
			this.writer.execute(this::closeInput);
			this.writer.shutdown();
		});
	}

	private void closeInput() {
		try {
			this.process.getOutputStream().close();
		}
		catch (IOException ex) {
			log.debug(this.server + " had closed its input", ex);
		}
	}

}
