package dev.toolcall.web;

import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;

import dev.toolcall.chat.ChatOrchestrator;
import dev.toolcall.tool.ToolRegistry;
import reactor.core.publisher.Mono;

import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.boot.WebApplicationType;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.boot.reactor.netty.NettyReactiveWebServerFactory;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.http.HttpHeaders;
import org.springframework.security.config.Customizer;
import org.springframework.security.config.annotation.web.builders.HttpSecurity;
import org.springframework.security.config.annotation.web.configuration.EnableWebSecurity;
import org.springframework.security.config.annotation.web.reactive.EnableWebFluxSecurity;
import org.springframework.security.config.web.server.ServerHttpSecurity;
import org.springframework.security.core.userdetails.ReactiveUserDetailsService;
import org.springframework.security.core.userdetails.UserDetailsService;
import org.springframework.security.web.SecurityFilterChain;
import org.springframework.security.web.server.SecurityWebFilterChain;
import org.springframework.security.web.server.csrf.CookieServerCsrfTokenRepository;
import org.springframework.security.web.server.csrf.ServerCsrfTokenRequestAttributeHandler;
import org.springframework.web.bind.annotation.RequestMapping;
import org.springframework.web.bind.annotation.RestController;
import org.springframework.web.context.request.NativeWebRequest;
import org.springframework.web.server.ServerWebExchange;

/**
 * Two nodes of one application, one on each stack, with one database and one script. Both
 * have Spring Security with its CSRF protection, and a controller of their own.
 */
enum ChatNode {

	MVC(WebApplicationType.SERVLET, OnMvc.class), WEBFLUX(WebApplicationType.REACTIVE, OnWebFlux.class);

	static final HttpClient HTTP = HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();

	/** A chat with the default limits, where the nodes' own are small. */
	private static final WebChat ROOMY = WebChat.of("roomy",
			ChatOrchestrator.builder(Warehouse.model, ToolRegistry.create()).build().request());

	private static final Map<ChatNode, ConfigurableApplicationContext> running = new ConcurrentHashMap<>();

	private final WebApplicationType type;

	private final Class<?> configuration;

	ChatNode(WebApplicationType type, Class<?> configuration) {
		this.type = type;
		this.configuration = configuration;
	}

	private ConfigurableApplicationContext start() {
		return new SpringApplicationBuilder(this.configuration, Warehouse.class).web(this.type)
			.properties("server.address=127.0.0.1", "server.port=0", "spring.main.banner-mode=off",
					"server.shutdown=immediate", "spring.datasource.url=jdbc:h2:mem:web",
					"spring.mvc.async.request-timeout=100ms", "toolcall.conversations.store=jdbc",
					"toolcall.conversations.max-messages=10", "toolcall.base-url=http://127.0.0.1:9",
					"logging.level.dev.toolcall.web=debug", "toolcall.web.path=/api/chat", "toolcall.web.tools=stock",
					"toolcall.media.max-size=10KB", "toolcall.web.max-request-size=100KB")
			.run();
	}

	ConfigurableApplicationContext context() {
		return running.computeIfAbsent(this, ChatNode::start);
	}

	static void stopAll() {
		running.values().forEach(ConfigurableApplicationContext::close);
		running.clear();
	}

	ChatNode other() {
		return (this == MVC) ? WEBFLUX : MVC;
	}

	String url(String path) {
		return "http://127.0.0.1:" + context().getEnvironment().getProperty("local.server.port") + path;
	}

	/** Open a new conversation of Ann's, in a tab that sends its whole history. */
	Tab tab() {
		return new Tab(url("/api/chat"), "ann", UUID.randomUUID().toString(), false);
	}

	/** Open a tab that sends only its last message, as the manual's does. */
	Tab tab(String user, String id) {
		return new Tab(url("/api/chat"), user, id, true);
	}

	static Map<String, String> headers(String user) {
		return Map.of("Authorization", "Basic " + HttpHeaders.encodeBasicAuth(user, "secret", null), "Cookie",
				"XSRF-TOKEN=token", "X-XSRF-TOKEN", "token");
	}

	HttpRequest.Builder request(String user, String path) {
		HttpRequest.Builder request = HttpRequest.newBuilder(URI.create(url(path)));
		headers(user).forEach(request::header);
		return request;
	}

	HttpRequest.Builder post(String body) {
		return request("ann", "/api/chat").header("Content-Type", "application/json")
			.POST(HttpRequest.BodyPublishers.ofString(body.replace('\'', '"')));
	}

	HttpRequest.Builder ask(String conversation, String messageId) {
		return post("{'id':'%s','message':{'id':'%s','role':'user','parts':[{'type':'text','text':'Hi'}]}}"
			.formatted(conversation, messageId));
	}

	static HttpResponse<String> send(HttpRequest.Builder request) {
		return HTTP.sendAsync(request.build(), HttpResponse.BodyHandlers.ofString()).join();
	}

	private static WebChat discreet(ChatOrchestrator orchestrator) {
		return WebChat.of("discreet", orchestrator.request()).hideDetails(true);
	}

	@EnableAutoConfiguration
	@EnableWebSecurity
	@RestController
	static class OnMvc {

		@Autowired
		private ChatOrchestrator orchestrator;

		@Bean
		SecurityFilterChain chain(HttpSecurity http) {
			return http
				.authorizeHttpRequests(
						(requests) -> requests.requestMatchers("/error").permitAll().anyRequest().authenticated())
				.csrf((csrf) -> csrf.spa())
				.httpBasic(Customizer.withDefaults())
				.build();
		}

		@RequestMapping({ "/own", "/own/{id}" })
		void chat(NativeWebRequest request) throws IOException {
			discreet(this.orchestrator).respond(request);
		}

		@RequestMapping({ "/roomy", "/roomy/{id}" })
		void roomy(NativeWebRequest request) throws IOException {
			ROOMY.respond(request);
		}

	}

	@EnableAutoConfiguration
	@EnableWebFluxSecurity
	@RestController
	static class OnWebFlux {

		@Autowired
		private ChatOrchestrator orchestrator;

		@Bean
		static NettyReactiveWebServerFactory netty() {
			return new NettyReactiveWebServerFactory();
		}

		@Bean
		static ReactiveUserDetailsService reactiveUsers(UserDetailsService users) {
			return (name) -> Mono.just(users.loadUserByUsername(name));
		}

		@Bean
		SecurityWebFilterChain chain(ServerHttpSecurity http) {
			return http.authorizeExchange((exchanges) -> exchanges.anyExchange().authenticated())
				.csrf((csrf) -> csrf.csrfTokenRepository(CookieServerCsrfTokenRepository.withHttpOnlyFalse())
					.csrfTokenRequestHandler(new ServerCsrfTokenRequestAttributeHandler()))
				.httpBasic(Customizer.withDefaults())
				.build();
		}

		@RequestMapping({ "/own", "/own/{id}" })
		Mono<Void> chat(ServerWebExchange exchange) {
			return discreet(this.orchestrator).respond(exchange);
		}

		@RequestMapping({ "/roomy", "/roomy/{id}" })
		Mono<Void> roomy(ServerWebExchange exchange) {
			return ROOMY.respond(exchange);
		}

	}

}
