package dev.toolcall.observation;

import java.net.URI;

import com.github.tomakehurst.wiremock.client.WireMock;
import com.github.tomakehurst.wiremock.core.WireMockConfiguration;
import com.github.tomakehurst.wiremock.junit5.WireMockExtension;
import dev.toolcall.chat.ChatEvent;
import dev.toolcall.chat.ChatOrchestrator;
import dev.toolcall.chat.ChatResult;
import dev.toolcall.support.MockProvider;
import dev.toolcall.tool.Tool;
import io.micrometer.observation.ObservationHandler;
import io.micrometer.observation.ObservationRegistry;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Hooks;
import reactor.core.publisher.Mono;

import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.boot.jdbc.autoconfigure.DataSourceAutoConfiguration;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Import;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RestController;
import org.springframework.web.client.RestClient;
import org.springframework.web.reactive.function.client.WebClient;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

/**
 * The trace of a request to a real server, whose run talks to a provider over HTTP and
 * whose tools do too.
 */
class SpanTreeTests {

	@RegisterExtension
	static final MockProvider provider = new MockProvider();

	@RegisterExtension
	static final WireMockExtension warehouse = WireMockExtension.newInstance()
		.options(WireMockConfiguration.options().bindAddress("127.0.0.1").dynamicPort().http2PlainDisabled(true))
		.build();

	@AfterEach
	void restoreReactor() {
		Hooks.disableAutomaticContextPropagation();
	}

	@ParameterizedTest
	@CsvSource({ "servlet, limited, /ask /async /stream", "reactive, limited, /async /stream",
			"reactive, auto, /async /stream" })
	void aRunIsOneTreeUnderTheRequestThatStartedIt(String type, String propagation, String paths) {
		warehouse.stubFor(WireMock.get("/stock").willReturn(WireMock.ok("7")));
		try (ConfigurableApplicationContext app = new SpringApplicationBuilder(App.class)
			.properties("spring.main.web-application-type=" + type, "spring.reactor.context-propagation=" + propagation,
					"server.address=127.0.0.1", "server.port=0", "toolcall.base-url=" + provider.baseUrl(),
					"toolcall.model=test-model")
			.run()) {
			String server = "http://127.0.0.1:" + app.getEnvironment().getProperty("local.server.port");
			for (String path : paths.split(" ")) {
				provider.call("blocking", "{}", "reactive", "{}").answer("Seven");
				assertThat(RestClient.create().get().uri(server + path).retrieve().body(String.class))
					.contains("Seven");
				await().untilAsserted(() -> assertThat(app.getBean(Traces.class).tree()).contains("""
						http get %s
						  invoke_agent
						    chat test-model
						      http post
						    chat test-model
						      http post
						    execute_tool blocking
						      http get
						    execute_tool reactive
						      http get
						""".formatted(path)));
			}
		}
	}

	@EnableAutoConfiguration(exclude = DataSourceAutoConfiguration.class)
	@Import({ Desk.class, Traces.class })
	static class App {

		@Bean
		ObservationHandler<?> tracing(Traces traces) {
			return traces.handler();
		}

	}

	@RestController
	static class Desk {

		private final URI stock = URI.create("http://127.0.0.1:" + warehouse.getPort() + "/stock");

		private final ChatOrchestrator orchestrator;

		private final RestClient restClient;

		private final WebClient webClient;

		Desk(ChatOrchestrator orchestrator, ObservationRegistry registry, WebClient.Builder webClient) {
			this.orchestrator = orchestrator;
			this.restClient = RestClient.builder().observationRegistry(registry).build();
			this.webClient = webClient.build();
		}

		@GetMapping("/ask")
		String ask() {
			return this.orchestrator.ask("How many?");
		}

		@GetMapping("/async")
		Mono<String> async() {
			return this.orchestrator.request().user("How many?").callAsync().map(ChatResult::text);
		}

		@GetMapping(path = "/stream", produces = "text/event-stream")
		Flux<ChatEvent> stream() {
			return this.orchestrator.request().user("How many?").stream();
		}

		@Tool("Count the stock")
		String blocking() {
			return this.restClient.get().uri(this.stock).retrieve().body(String.class);
		}

		@Tool("Count the stock")
		Mono<String> reactive() {
			return this.webClient.get().uri(this.stock).retrieve().bodyToMono(String.class);
		}

	}

}
