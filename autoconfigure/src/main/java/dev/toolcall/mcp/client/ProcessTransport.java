package dev.toolcall.mcp.client;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.function.Function;

import dev.toolcall.mcp.client.McpServerSettings.Stdio;
import io.modelcontextprotocol.json.McpJsonMapper;
import io.modelcontextprotocol.json.TypeRef;
import io.modelcontextprotocol.spec.McpClientTransport;
import io.modelcontextprotocol.spec.McpSchema;
import io.modelcontextprotocol.spec.McpSchema.JSONRPCMessage;
import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;
import reactor.core.publisher.Mono;

/**
 * The stdio transport. The SDK's own gives a child the application's whole environment,
 * does not tell when it dies, reads in the platform's charset and keeps the JVM alive.
 */
final class ProcessTransport implements McpClientTransport {

	private static final Log log = LogFactory.getLog(RemoteServer.class);

	private static final int KEPT_ERROR_LINES = 10;

	private final McpServerSettings server;

	private final McpJsonMapper mapper;

	private final Consumer<Throwable> onLoss;

	private final Process process;

	private final ExecutorService writer;

	private final Deque<String> errorLines = new ArrayDeque<>();

	ProcessTransport(McpServerSettings server, Stdio stdio, McpJsonMapper mapper, Consumer<Throwable> onLoss)
			throws IOException {
		this.server = server;
		this.mapper = mapper;
		this.onLoss = onLoss;
		this.process = ChildProcess.start(stdio);
		this.writer = Executors.newSingleThreadExecutor((task) -> RemoteServer.daemon(server, "in", task));
	}

	@Override
	public Mono<Void> connect(Function<Mono<JSONRPCMessage>, Mono<JSONRPCMessage>> handler) {
		return Mono.fromRunnable(() -> {
			Thread errors = RemoteServer.daemon(this.server, "err",
					() -> read(this.process.getErrorStream(), this::keep));
			errors.start();
			RemoteServer.daemon(this.server, "out", () -> {
				read(this.process.getInputStream(), (line) -> receive(line, handler));
				this.onLoss.accept(new IOException(describeEnd(errors)));
			}).start();
		});
	}

	private void read(InputStream stream, Consumer<String> lines) {
		try (stream) {
			Lines.read(stream, McpConnection.MAX_MESSAGE_BYTES, lines);
		}
		catch (IOException ex) {
			this.onLoss.accept(ex);
		}
	}

	private void receive(String line, Function<Mono<JSONRPCMessage>, Mono<JSONRPCMessage>> handler) {
		try {
			handler.apply(Mono.just(McpSchema.deserializeJsonRpcMessage(this.mapper, line))).subscribe();
		}
		catch (IOException | RuntimeException ex) {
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
	public Mono<Void> sendMessage(JSONRPCMessage message) {
		return Mono.fromRunnable(() -> this.writer.execute(() -> write(message)));
	}

	private void write(JSONRPCMessage message) {
		try {
			OutputStream input = this.process.getOutputStream();
			input.write(this.mapper.writeValueAsBytes(message));
			input.write('\n');
			input.flush();
		}
		catch (IOException ex) {
			// The reader reports an exit, with its code; a ping finds any other cause.
			log.debug(this.server + " takes no input", ex);
		}
	}

	@Override
	public Mono<Void> closeGracefully() {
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

	@Override
	public <T> T unmarshalFrom(Object data, TypeRef<T> type) {
		return this.mapper.convertValue(data, type);
	}

}
