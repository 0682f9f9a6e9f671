package dev.toolcall.security;

import java.util.List;
import java.util.stream.Collectors;

import dev.toolcall.chat.ChatEvent;
import dev.toolcall.chat.ChatException;
import dev.toolcall.chat.ChatOrchestrator;
import dev.toolcall.chat.ChatRequest;
import dev.toolcall.chat.ChatResult;
import dev.toolcall.model.ChatModel;
import dev.toolcall.model.Message;
import dev.toolcall.model.ToolDefinition;
import dev.toolcall.support.View;
import dev.toolcall.test.ScriptedModel;
import dev.toolcall.tool.Tool;
import dev.toolcall.tool.ToolResult;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Hooks;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Scheduler;
import reactor.core.scheduler.Schedulers;

import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.boot.jdbc.autoconfigure.DataSourceAutoConfiguration;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Import;
import org.springframework.http.MediaType;
import org.springframework.security.access.prepost.PreAuthorize;
import org.springframework.security.config.Customizer;
import org.springframework.security.config.annotation.method.configuration.EnableMethodSecurity;
import org.springframework.security.config.annotation.method.configuration.EnableReactiveMethodSecurity;
import org.springframework.security.config.annotation.web.builders.HttpSecurity;
import org.springframework.security.config.annotation.web.configuration.EnableWebSecurity;
import org.springframework.security.config.annotation.web.reactive.EnableWebFluxSecurity;
import org.springframework.security.config.web.server.ServerHttpSecurity;
import org.springframework.security.core.context.ReactiveSecurityContextHolder;
import org.springframework.security.core.userdetails.MapReactiveUserDetailsService;
import org.springframework.security.core.userdetails.User;
import org.springframework.security.core.userdetails.UserDetails;
import org.springframework.security.crypto.bcrypt.BCryptPasswordEncoder;
import org.springframework.security.crypto.password.PasswordEncoder;
import org.springframework.security.provisioning.InMemoryUserDetailsManager;
import org.springframework.security.web.SecurityFilterChain;
import org.springframework.security.web.server.SecurityWebFilterChain;
import org.springframework.web.bind.annotation.ExceptionHandler;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RestController;
import org.springframework.web.client.RestClient;

import static dev.toolcall.test.ScriptedModel.call;
import static org.assertj.core.api.Assertions.assertThat;

/**
 * Users of real servers, whose runs share threads.
 */
class WebSecurityTests {

	private static final PasswordEncoder PASSWORDS = new BCryptPasswordEncoder(4);

	private static final List<UserDetails> USERS = List.of(
			User.withUsername("ann").password(PASSWORDS.encode("secret")).roles("USER").build(),
			User.withUsername("boss").password(PASSWORDS.encode("secret")).roles("ADMIN").build());

	@AfterEach
	void restoreReactor() {
		Hooks.disableAutomaticContextPropagation();
	}

	@ParameterizedTest
	@CsvSource({ "servlet, limited, call async stream", "servlet, auto, call async stream",
			"reactive, limited, async stream", "reactive, auto, offloaded async stream" })
	void toolsAndConversationsAreEachUsersOwn(String type, String propagation, String paths) {
		try (ConfigurableApplicationContext app = new SpringApplicationBuilder(App.class,
				type.equals("servlet") ? Servlet.class : Reactive.class)
			.properties("spring.main.web-application-type=" + type, "spring.reactor.context-propagation=" + propagation,
					"server.address=127.0.0.1", "server.port=0", "toolcall.base-url=http://127.0.0.1:9/v1",
					"toolcall.model=test-model", "toolcall.tools.max-concurrency=2")
			.run()) {
			String server = "http://127.0.0.1:" + app.getEnvironment().getProperty("local.server.port") + "/";
			String nobody = type.equals("servlet") ? "anonymousUser" : "nobody";
			// Not the shared scheduler, on which the server
			// would queue behind its clients.
			Scheduler clients = Schedulers.newBoundedElastic(12, 12, "client", 1, true);
			Flux.just(paths.split(" ", -1)).repeat(3).flatMap((path) -> Mono.fromRunnable(() -> {
				assertThat(get(server + path, "boss"))
					.contains("audit=audited own=PERMISSION_DENIED who=boss whoLater=boss.");
				assertThat(get(server + path, "ann")).contains("own=ann who=ann whoLater=ann.").doesNotContain("audit");
				assertThat(get(server + path, null))
					.contains("own=PERMISSION_DENIED who=%1$s whoLater=%1$s.".formatted(nobody))
					.doesNotContain("audit");
			}).subscribeOn(clients)).doFinally((signal) -> clients.dispose()).blockLast(View.PATIENCE);
			assertThat(get(server + "stored", "ann")).contains("who=ann");
			assertThat(get(server + "stored", "boss")).isEqualTo("NOT_FOUND");
			assertThat(get(server + "stored", null)).isEqualTo("NOT_FOUND");
			assertThat(get(server + "stored", "ann")).contains("who=ann");
		}
	}

	private static String get(String url, String user) {
		return RestClient.create().get().uri(url).headers((headers) -> {
			if (user != null) {
				headers.setBasicAuth(user, "secret");
			}
		}).retrieve().body(String.class);
	}

	@EnableAutoConfiguration(exclude = DataSourceAutoConfiguration.class)
	@Import({ Chat.class, Tools.class })
	static class App {

		@Bean
		PasswordEncoder passwords() {
			return PASSWORDS;
		}

		/**
		 * Calls all that it is shown, and answers on another thread as a provider does.
		 */
		@Bean
		ChatModel model() {
			return (request) -> {
				ScriptedModel script = ScriptedModel.create();
				if (request.messages().get(request.messages().size() - 1).role() == Message.Role.USER) {
					script.callTools(request.tools()
						.stream()
						.map(ToolDefinition::name)
						.map((name) -> call(name, name.equals("own") ? "{\"owner\":\"ann\"}" : "{}"))
						.toArray(ScriptedModel.Call[]::new));
				}
				return script.answer("Done").exchange(request).publishOn(Schedulers.parallel());
			};
		}

	}

	@EnableWebSecurity
	@EnableMethodSecurity
	static class Servlet {

		@Bean
		SecurityFilterChain chain(HttpSecurity http) {
			return http.httpBasic(Customizer.withDefaults()).build();
		}

		@Bean
		InMemoryUserDetailsManager users() {
			return new InMemoryUserDetailsManager(USERS);
		}

	}

	@EnableWebFluxSecurity
	@EnableReactiveMethodSecurity
	static class Reactive {

		@Bean
		SecurityWebFilterChain chain(ServerHttpSecurity http) {
			return http.httpBasic(Customizer.withDefaults()).build();
		}

		@Bean
		MapReactiveUserDetailsService users() {
			return new MapReactiveUserDetailsService(USERS);
		}

	}

	static class Tools {

		@Tool("Who")
		String who() {
			return Users.current();
		}

		@Tool("Who, later")
		Mono<String> whoLater() {
			return ReactiveSecurityContextHolder.getContext()
				.map((context) -> context.getAuthentication().getName())
				.defaultIfEmpty("nobody")
				.subscribeOn(Schedulers.parallel());
		}

		@Tool("Audit")
		@PreAuthorize("hasRole('ADMIN')")
		Mono<String> audit() {
			return Mono.just("audited");
		}

		@Tool("Own")
		@PreAuthorize("#owner == authentication.name")
		Mono<String> own(String owner) {
			return Mono.just(owner);
		}

	}

	@RestController
	static class Chat {

		private final ChatRequest request;

		Chat(ChatOrchestrator orchestrator) {
			this.request = orchestrator.request().user("Go");
		}

		@GetMapping("/call")
		String blocking() {
			return summary(this.request.call());
		}

		@GetMapping("/offloaded")
		Mono<String> offloaded() {
			return Mono.fromCallable(this::blocking).subscribeOn(Schedulers.boundedElastic());
		}

		@GetMapping("/async")
		Mono<String> async() {
			return this.request.callAsync().map(Chat::summary);
		}

		@GetMapping(path = "/stream", produces = MediaType.TEXT_EVENT_STREAM_VALUE)
		Flux<String> stream() {
			return this.request.stream().ofType(ChatEvent.Completed.class).map((last) -> summary(last.result()));
		}

		@GetMapping("/stored")
		Mono<String> stored() {
			return this.request.conversation("c").callAsync().map(Chat::summary);
		}

		@ExceptionHandler
		String refused(ChatException ex) {
			return ex.reason().name();
		}

		private static String summary(ChatResult result) {
			return result.toolResults().stream().map(Chat::summary).collect(Collectors.joining(" ", "", "."));
		}

		private static String summary(ToolResult result) {
			return result.name() + "=" + (result.success() ? result.content() : result.error().type());
		}

	}

}
