package dev.toolcall.benchmark.crash;

import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpRequest.BodyPublishers;
import java.net.http.HttpResponse.BodyHandlers;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/** One process of the application. */
final class Node {

	/** The outcome of a request whose node was killed. */
	static final String KILLED = "KILLED";

	private static final Pattern PORT = Pattern.compile("PORT (\\d+)\\.");

	private static final Duration PATIENCE = Duration.ofMinutes(1);

	private static final HttpClient HTTP = HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();

	private final Process process;

	private final Path log;

	private final AtomicInteger requests = new AtomicInteger();

	private volatile String address = "";

	private volatile boolean killed;

	Node(Process process, Path log) {
		this.process = process;
		this.log = log;
	}

	Node started() throws IOException, InterruptedException {
		Instant deadline = Instant.now().plus(PATIENCE);
		Matcher port = PORT.matcher("");
		while (!port.reset(Files.readString(this.log, StandardCharsets.ISO_8859_1)).find()) {
			if (this.process.waitFor(20, TimeUnit.MILLISECONDS) || Instant.now().isAfter(deadline)) {
				throw new IOException("A node did not start. See " + this.log);
			}
		}
		this.address = "http://127.0.0.1:" + port.group(1);
		return this;
	}

	/**
	 * Return the answer, or else an object whose {@code outcome} says why there is none.
	 */
	CompletableFuture<JsonNode> post(String user, String path, Map<String, ?> body, String... headers) {
		HttpRequest.Builder request = HttpRequest.newBuilder(URI.create(this.address + path))
			.timeout(PATIENCE)
			.headers("User", user, "Content-Type", "application/json", "Accept", "application/json")
			.POST(BodyPublishers.ofString(JsonMapper.shared().writeValueAsString(body)));
		this.requests.incrementAndGet();
		return HTTP
			.sendAsync(((headers.length > 0) ? request.headers(headers) : request).build(), BodyHandlers.ofString())
			.thenApply((response) -> JsonMapper.shared().readTree(response.body()))
			.whenComplete((answer, ex) -> this.requests.decrementAndGet())
			.exceptionally((
					ex) -> JsonMapper.shared().createObjectNode().put("outcome", this.killed ? KILLED : ex.toString()));
	}

	/** Send SIGKILL, and return whether a request was under way. */
	boolean kill() {
		boolean busy = this.requests.get() > 0;
		this.killed = true;
		this.process.destroyForcibly().onExit().join();
		return busy;
	}

	/** Let the JVM end by itself. */
	void stop() throws IOException, InterruptedException {
		this.process.getOutputStream().close();
		if (!this.process.waitFor(PATIENCE.toSeconds(), TimeUnit.SECONDS)) {
			throw new IOException("A node did not stop. See " + this.log);
		}
	}

}
