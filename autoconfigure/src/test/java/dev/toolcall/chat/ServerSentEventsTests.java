package dev.toolcall.chat;

import java.util.List;

import dev.toolcall.support.View;
import dev.toolcall.test.ScriptedModel;
import dev.toolcall.tool.Tool;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import reactor.core.publisher.Flux;
import tools.jackson.databind.JsonNode;

import org.springframework.boot.WebApplicationType;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.http.MediaType;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RestController;
import org.springframework.web.reactive.function.client.WebClient;

import static org.assertj.core.api.Assertions.assertThat;

class ServerSentEventsTests {

	@ParameterizedTest
	@EnumSource(names = { "SERVLET", "REACTIVE" })
	void controllerReturnsTheEventsAsTheyAre(WebApplicationType type) {
		try (ConfigurableApplicationContext context = new SpringApplicationBuilder(App.class, Chat.class, Clock.class)
			.web(type)
			.run("--server.port=0", "--server.address=127.0.0.1", "--toolcall.base-url=http://127.0.0.1:9")) {
			List<JsonNode> events = WebClient
				.create("http://127.0.0.1:" + context.getEnvironment().getProperty("local.server.port"))
				.get()
				.uri("/chat")
				.retrieve()
				.bodyToFlux(JsonNode.class)
				.collectList()
				.block(View.PATIENCE);
			assertThat(events).map((event) -> event.get("type").asString())
				.containsSubsequence("ToolCallStarted", "ToolFinished", "TextDelta", "Completed");
			assertThat(events.get(events.size() - 1).at("/result/text").asString()).isEqualTo("It is\nnoon");
			assertThat(events.get(events.size() - 1).at("/result/toolResults/0/content").asString()).isEqualTo("noon");
		}
	}

	@EnableAutoConfiguration
	static class App {

		@Bean
		ScriptedModel model() {
			return ScriptedModel.create().callTool("now", "{}").answer("It is\nnoon");
		}

	}

	static class Clock {

		@Tool("Now")
		String now() {
			return "noon";
		}

	}

	@RestController
	static class Chat {

		private final ChatOrchestrator orchestrator;

		Chat(ChatOrchestrator orchestrator) {
			this.orchestrator = orchestrator;
		}

		@GetMapping(path = "/chat", produces = MediaType.TEXT_EVENT_STREAM_VALUE)
		Flux<ChatEvent> chat() {
			return this.orchestrator.request().user("Time?").stream();
		}

	}

}
