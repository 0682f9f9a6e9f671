package dev.toolcall.autoconfigure;

import java.util.List;

import dev.toolcall.endpoint.SecurityChains;
import dev.toolcall.mcp.server.McpEndpoint;
import dev.toolcall.tool.ToolCatalog;
import dev.toolcall.tool.ToolRegistry;
import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;
import reactor.core.publisher.Mono;

import org.springframework.context.ApplicationContext;
import org.springframework.context.ApplicationListener;
import org.springframework.context.event.ContextRefreshedEvent;

/**
 * Says at start-up if the MCP server is missing, open to all, or names what is not there.
 */
final class McpServeWarnings implements ApplicationListener<ContextRefreshedEvent> {

	static final String ROUTE = "toolcallMcpRoute";

	private static final Log logger = LogFactory.getLog(McpEndpoint.class);

	private final McpServeProperties properties;

	private final ToolRegistry registry;

	private final ApplicationContext context;

	McpServeWarnings(McpServeProperties properties, ToolRegistry registry, ApplicationContext context) {
		this.properties = properties;
		this.registry = registry;
		this.context = context;
	}

	@Override
	public void onApplicationEvent(ContextRefreshedEvent event) {
		if (!event.getApplicationContext().equals(this.context)) {
			return;
		}
		if (!this.context.containsBean(ROUTE)) {
			logger.warn("toolcall.mcp.serve.tools is set, but nothing is served: the application has no web server. "
					+ "Add spring-boot-starter-webmvc or spring-boot-starter-webflux.");
		}
		else if (!SecurityChains.anyIn(this.context)) {
			logger.warn("The tools " + this.properties.tools() + " are served at " + this.properties.path()
					+ " with no Spring Security: they are open to anyone who can reach the port.");
		}
		// A warning only, since a tool can be registered at any time.
		Mono<List<String>> unknown = Mono.fromSupplier(this::unknownNames)
			.filter((names) -> !names.isEmpty())
			.doOnNext((names) -> logger.warn("toolcall.mcp.serve.tools names no tool or group by " + names + "."));
		(this.registry.sets().isEmpty() ? unknown
				: this.registry.ready().then(this.registry.runner().threads().offload(unknown)))
			.onErrorComplete()
			.subscribe();
	}

	private List<String> unknownNames() {
		ToolCatalog all = this.registry.snapshot().all();
		return this.properties.tools()
			.stream()
			.filter((name) -> all.select(name).isEmpty() && !this.registry.expects(name))
			.toList();
	}

}
