package dev.toolcall.interop;

import dev.toolcall.chat.ChatOrchestrator;
import dev.toolcall.conversation.ConversationStore;
import dev.toolcall.conversation.InMemoryConversationStore;
import dev.toolcall.model.ChatModel;
import dev.toolcall.model.ModelEvent;
import dev.toolcall.model.ModelRequest;
import dev.toolcall.test.AutoConfigureScriptedModel;
import dev.toolcall.test.ScriptedModel;
import dev.toolcall.tool.Tool;
import org.junit.jupiter.api.Test;
import reactor.core.publisher.Flux;

import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.boot.webmvc.test.autoconfigure.WebMvcTest;
import org.springframework.context.annotation.Primary;
import org.springframework.test.context.ContextConfiguration;
import org.springframework.test.web.servlet.assertj.MockMvcTester;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RestController;

import static org.assertj.core.api.Assertions.assertThat;

@WebMvcTest(properties = "toolcall.conversations.store=jdbc")
@ContextConfiguration(classes = { WebSliceTests.Chat.class, WebSliceTests.Hours.class, WebSliceTests.OwnModel.class })
@AutoConfigureScriptedModel
class WebSliceTests {

	@Test
	void aControllerHasAnOrchestratorWithTheSlicesToolsAndTheMemoryStore(@Autowired MockMvcTester mvc,
			@Autowired ScriptedModel model, @Autowired ConversationStore store) {
		model.callTool("closes", "{}").answer("At six.");
		assertThat(mvc.get().uri("/ask")).hasBodyTextEqualTo("At six.");
		assertThat(model.toolResults()).containsExactly("18");
		assertThat(store).isInstanceOf(InMemoryConversationStore.class);
	}

	@RestController
	record Chat(ChatOrchestrator orchestrator) {

		@GetMapping("/ask")
		String ask() {
			return this.orchestrator.request().conversation("visitor").user("When do you close?").call().text();
		}

	}

	/** The application's own, which the script must replace. */
	@Primary
	static class OwnModel implements ChatModel {

		@Override
		public Flux<ModelEvent> exchange(ModelRequest request) {
			return Flux.error(new IllegalStateException("The real model was asked"));
		}

	}

	static class Hours {

		@Tool(description = "The closing hour")
		int closes() {
			return 18;
		}

	}

}
