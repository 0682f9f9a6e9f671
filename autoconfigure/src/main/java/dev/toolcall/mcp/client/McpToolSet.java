package dev.toolcall.mcp.client;

import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;

import dev.toolcall.Internal;
import dev.toolcall.tool.ToolFunction;
import dev.toolcall.tool.ToolRegistry;
import dev.toolcall.tool.ToolSet;
import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Schedulers;

import org.springframework.beans.factory.DisposableBean;
import org.springframework.beans.factory.InitializingBean;

/**
 * The tools of all the servers that are connected now. Servers connect in the background,
 * so none of them can delay or fail the application's start.
 */
@Internal
public final class McpToolSet implements ToolSet, InitializingBean, DisposableBean {

	private static final Log logger = LogFactory.getLog(RemoteServer.class);

	private static final Duration STOP_TIMEOUT = Duration.ofSeconds(5);

	private final List<RemoteServer> servers;

	private final ToolRegistry registry;

	private final Mono<Void> ready;

	private final AtomicLong changes = new AtomicLong();

	private volatile Merged merged = new Merged(0, List.of());

	/**
	 * Create the set.
	 * @param servers the servers, of which the first has a name that two would give
	 * @param initialWait how long the first run waits for their tools
	 * @param registry the application's own tools, whose names no server may take
	 * @param headers what gives headers beside the configured ones
	 */
	public McpToolSet(List<McpServerSettings> servers, Duration initialWait, ToolRegistry registry,
			List<McpHeaderSupplier> headers) {
		this.servers = servers.stream()
			.map((server) -> new RemoteServer(server, new ServerHeaders(server, headers),
					this.changes::incrementAndGet))
			.toList();
		this.registry = registry;
		CompletableFuture<Void> attempted = CompletableFuture
			.allOf(this.servers.stream().map(RemoteServer::firstAttempt).toArray(CompletableFuture<?>[]::new));
		// Cached, so that the time is counted once, from the
		// first run, and later runs do not wait.
		this.ready = Mono.fromFuture(attempted, true)
			.timeout(initialWait, Mono.fromRunnable(() -> reportLate(initialWait)), Schedulers.boundedElastic())
			.cache();
	}

	@Override
	public void afterPropertiesSet() {
		this.servers.forEach(RemoteServer::start);
	}

	@Override
	public Collection<ToolFunction> tools() {
		long version = this.changes.get();
		Merged merged = this.merged;
		if (merged.version() != version) {
			merged = new Merged(version, merge());
			this.merged = merged;
		}
		return merged.tools();
	}

	/** Two tools of one name would fail every run, and a server may cost only its own. */
	private List<ToolFunction> merge() {
		Map<String, ToolFunction> byName = new HashMap<>();
		this.registry.registered().forEach((tool) -> byName.put(tool.name(), tool));
		List<ToolFunction> tools = new ArrayList<>();
		for (RemoteServer server : this.servers) {
			for (ToolFunction tool : server.tools()) {
				ToolFunction other = byName.putIfAbsent(tool.name(), tool);
				if (other == null) {
					tools.add(tool);
				}
				else {
					logger.warn(tool + " is left out, since " + other + " has its name. Rename the server.");
				}
			}
		}
		return List.copyOf(tools);
	}

	@Override
	public Mono<Void> ready() {
		return this.ready;
	}

	private void reportLate(Duration initialWait) {
		this.servers.stream()
			.filter((server) -> !server.firstAttempt().isDone())
			.forEach((server) -> logger.warn(server + " has not listed its tools within " + initialWait.toMillis()
					+ " ms. Runs go on without them until it does. To wait longer, set toolcall.mcp.initial-wait."));
	}

	@Override
	public boolean expects(String name) {
		return this.servers.stream().anyMatch((server) -> server.expects(name));
	}

	@Override
	public boolean blocking() {
		return false;
	}

	@Override
	public void destroy() throws InterruptedException {
		this.servers.forEach(RemoteServer::stop);
		for (RemoteServer server : this.servers) {
			server.awaitStop(STOP_TIMEOUT);
		}
	}

	private record Merged(long version, List<ToolFunction> tools) {
	}

}
