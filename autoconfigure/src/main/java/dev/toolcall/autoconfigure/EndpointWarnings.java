package dev.toolcall.autoconfigure;

import java.util.List;

import dev.toolcall.endpoint.SecurityChains;
import dev.toolcall.tool.ToolCatalog;
import dev.toolcall.tool.ToolRegistry;
import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;
import reactor.core.publisher.Mono;

import org.springframework.context.ApplicationContext;
import org.springframework.context.ApplicationListener;
import org.springframework.context.event.ContextRefreshedEvent;

/**
 * Says at start-up if an endpoint is missing, open to all, or names what is not there.
 *
 * @param source the class in whose name it warns
 * @param route the name of the endpoint's route bean
 * @param property the property that switched the endpoint on
 * @param open what to say if there is no Spring Security
 */
record EndpointWarnings(Class<?> source, String route, String property, String open, Tools tools,
		ApplicationContext context) implements ApplicationListener<ContextRefreshedEvent> {

	@Override
	public void onApplicationEvent(ContextRefreshedEvent event) {
		if (!event.getApplicationContext().equals(this.context)) {
			return;
		}
		Log logger = LogFactory.getLog(this.source);
		if (!this.context.containsBean(this.route)) {
			logger.warn(this.property + " is set, but nothing is served: the application has no web server. "
					+ "Add spring-boot-starter-webmvc or spring-boot-starter-webflux.");
		}
		else if (!SecurityChains.anyIn(this.context)) {
			logger.warn(this.open);
		}
		// A warning only, since a tool can be registered at any time.
		Mono<List<String>> unknown = Mono.fromSupplier(this.tools::unknownNames)
			.filter((names) -> !names.isEmpty())
			.doOnNext((names) -> logger.warn(this.tools.property() + " names no tool or group by " + names + "."));
		ToolRegistry registry = this.tools.registry();
		(registry.sets().isEmpty() ? unknown : registry.ready().then(registry.runner().threads().offload(unknown)))
			.onErrorComplete()
			.subscribe();
	}

	/** The tools and groups that a property names. */
	record Tools(String property, List<String> names, ToolRegistry registry) {

		List<String> unknownNames() {
			ToolCatalog all = this.registry.snapshot().all();
			return this.names.stream()
				.filter((name) -> all.select(name).isEmpty() && !this.registry.expects(name))
				.toList();
		}

	}

}
