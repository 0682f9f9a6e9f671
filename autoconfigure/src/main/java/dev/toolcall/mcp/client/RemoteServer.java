package dev.toolcall.mcp.client;

import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;

import dev.toolcall.mcp.client.McpConnection.Event;
import dev.toolcall.tool.ToolException;
import dev.toolcall.tool.ToolFunction;
import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;
import org.jspecify.annotations.Nullable;
import reactor.core.Exceptions;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Schedulers;
import tools.jackson.databind.JsonNode;

/**
 * Keeps one server connected and its tools up to date, on a thread of its own. Calls do
 * not pass through that thread.
 */
final class RemoteServer {

	private static final Log logger = LogFactory.getLog(RemoteServer.class);

	private static final long FIRST_RETRY_MILLIS = 250;

	private static final long LONGEST_RETRY_MILLIS = 30_000;

	/** The least time between two checks, however many events a server causes. */
	private static final long PAUSE_MILLIS = 50;

	/** Over HTTP, a notice of change can be lost with the stream that carries it. */
	private static final Duration LIST_LIFETIME = Duration.ofMinutes(5);

	/** How many listings in a row may fail before the server is connected anew. */
	private static final int MOST_REFUSALS = 3;

	private final McpServerSettings settings;

	private final ServerHeaders headers;

	private final McpTools adapter;

	private final Runnable onChange;

	private final Thread thread;

	private final Set<Event> events = ConcurrentHashMap.newKeySet();

	private final Semaphore wakeUp = new Semaphore(0);

	private final CountDownLatch stopping = new CountDownLatch(1);

	private final CompletableFuture<Void> firstAttempt = new CompletableFuture<>();

	private volatile @Nullable McpConnection connection;

	private volatile List<ToolFunction> tools = List.of();

	private @Nullable String lastProblem;

	RemoteServer(McpServerSettings settings, ServerHeaders headers, Runnable onChange) {
		this.headers = headers;
		this.settings = settings;
		this.onChange = onChange;
		this.adapter = new McpTools(settings, this::call);
		this.thread = daemon(settings, "watch", this::keepConnected);
	}

	static Thread daemon(McpServerSettings server, String role, Runnable task) {
		Thread thread = new Thread(null, task, "toolcall-mcp-" + server.name() + "-" + role, 0, false);
		thread.setDaemon(true);
		return thread;
	}

	void start() {
		this.thread.start();
	}

	List<ToolFunction> tools() {
		return this.tools;
	}

	/** Return completes when the server has first listed its tools, or failed to. */
	CompletableFuture<Void> firstAttempt() {
		return this.firstAttempt;
	}

	/** Until the server lists its tools, any name that begins with its own may be one. */
	boolean expects(String name) {
		return this.tools.isEmpty() && relax(name).startsWith(relax(this.settings.name()));
	}

	/**
	 * An override that comes from an environment variable has lost case and separators.
	 */
	private static String relax(String name) {
		return name.replaceAll("[^A-Za-z0-9]", "").toLowerCase(Locale.ROOT);
	}

	void stop() {
		this.stopping.countDown();
		McpConnection connection = this.connection;
		if (connection != null) {
			connection.lose(new IOException("the application is stopping"));
		}
	}

	void awaitStop(Duration limit) throws InterruptedException {
		this.thread.join(limit.toMillis());
	}

	private Mono<Object> call(JsonNode tool, JsonNode arguments) {
		McpConnection connection = this.connection;
		if (connection == null || connection.isLost() || this.tools.isEmpty()) {
			throw new ToolException("The server '" + this.settings.name() + "' is not connected. Nothing was done.");
		}
		return new RemoteCall(this.settings.name(), connection, tool, arguments, callersHeaders()).run(this::raise);
	}

	private Map<String, String> callersHeaders() {
		try {
			return this.headers.forCaller();
		}
		catch (ToolException ex) {
			throw ex;
		}
		catch (RuntimeException ex) {
			throw new ToolException(
					"There are no credentials for the server '" + this.settings.name() + "'. The call was not run.",
					ex);
		}
	}

	private void keepConnected() {
		long retry = FIRST_RETRY_MILLIS;
		try {
			do {
				long start = System.nanoTime();
				connectOnce();
				// A server that dies as soon as it has started
				// is not restarted ever faster.
				boolean lasted = TimeUnit.NANOSECONDS.toMillis(System.nanoTime() - start) > LONGEST_RETRY_MILLIS;
				retry = lasted ? FIRST_RETRY_MILLIS : Math.min(retry * 2, LONGEST_RETRY_MILLIS);
			}
			while (!this.stopping.await(retry, TimeUnit.MILLISECONDS));
		}
		catch (InterruptedException ex) {
			Thread.currentThread().interrupt();
		}
	}

	private void connectOnce() throws InterruptedException {
		McpConnection connection = null;
		try {
			connection = new McpConnection(this.settings, this.headers, this::raise);
			this.connection = connection;
			if (this.stopping.getCount() > 0) {
				connection.open();
				list(connection);
				logger.info(this.settings + " is connected, with " + this.tools.size() + " tools");
				this.lastProblem = null;
				watch(connection);
			}
		}
		catch (IOException | RuntimeException | LinkageError ex) {
			report(ex);
		}
		finally {
			publish(List.of());
			if (connection != null) {
				connection.close();
			}
		}
	}

	/** Returns only when the application stops; a lost connection throws. */
	private void watch(McpConnection connection) throws InterruptedException {
		long listed = System.nanoTime();
		int refusals = 0;
		while (!this.stopping.await((refusals > 0) ? FIRST_RETRY_MILLIS << refusals : PAUSE_MILLIS,
				TimeUnit.MILLISECONDS)) {
			boolean woken = this.wakeUp.tryAcquire(this.settings.pingInterval().toMillis(), TimeUnit.MILLISECONDS);
			// After a refused ping, a listing shows whether the server is still of use.
			boolean doubtful = (this.events.remove(Event.IN_DOUBT) || !woken) && refusal(connection::ping) != null;
			if (this.events.remove(Event.TOOLS_CHANGED) || doubtful
					|| System.nanoTime() - listed > LIST_LIFETIME.toNanos()) {
				ServerFailure refusal = refusal(() -> list(connection));
				listed = System.nanoTime();
				refusals = (refusal != null) ? refusals + 1 : 0;
				if (refusal != null && refusals == MOST_REFUSALS) {
					throw refusal;
				}
				if (refusal != null) {
					raise(Event.TOOLS_CHANGED);
				}
			}
		}
	}

	private void list(McpConnection connection) {
		publish(this.adapter.adapt(connection.listTools(), connection.mirrorsArguments()));
	}

	/** Return how a request failed, if it did, unless its server is not there at all. */
	private @Nullable ServerFailure refusal(Runnable request) {
		try {
			request.run();
			return null;
		}
		catch (ServerFailure ex) {
			if (ex.kind() == ServerFailure.Kind.UNSENT) {
				throw ex;
			}
			logger.debug(this.settings + " failed one request", ex);
			return ex;
		}
	}

	private void raise(Event event) {
		if (this.events.add(event)) {
			this.wakeUp.release();
		}
	}

	private void publish(List<ToolFunction> tools) {
		if (!tools.equals(this.tools)) {
			this.tools = tools;
			this.onChange.run();
		}
		if (!this.firstAttempt.isDone()) {
			// Runs that wait go on from here, and must not do so on this thread.
			this.firstAttempt.completeAsync(() -> null, Schedulers.boundedElastic()::schedule);
		}
	}

	/** Warn of each new problem once, and not at every attempt. */
	private void report(Throwable failure) {
		String problem = LogText.of(describe(Exceptions.unwrap(failure)));
		if (this.stopping.getCount() > 0 && !problem.equals(this.lastProblem)) {
			logger.warn(this.settings + " is not available: " + problem + ". Its tools are off offer, and it is tried "
					+ "again. If this lasts, check toolcall.mcp.servers." + this.settings.name() + ".");
		}
		logger.debug(this.settings + " failed", failure);
		this.lastProblem = problem;
	}

	private static String describe(Throwable failure) {
		return Objects.requireNonNullElse(failure.getMessage(), failure.toString());
	}

	@Override
	public String toString() {
		return this.settings.toString();
	}

}
