package dev.toolcall.chat;

import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;

import dev.toolcall.conversation.PendingCall;
import dev.toolcall.model.Message;
import dev.toolcall.model.ModelReply;
import dev.toolcall.model.ToolCall;
import dev.toolcall.model.Usage;
import dev.toolcall.test.ScriptedModel;
import dev.toolcall.tool.ToolError;
import dev.toolcall.tool.ToolFunction;
import dev.toolcall.tool.ToolRegistry;
import org.junit.jupiter.api.Test;

import static org.assertj.core.api.Assertions.assertThat;

class NamespacedCallTests {

	private final ToolRegistry registry = ToolRegistry.create();

	private final ScriptedModel model = ScriptedModel.create();

	private final List<String> intercepted = new CopyOnWriteArrayList<>();

	private final ChatOrchestrator chat = ChatOrchestrator.builder(this.model, this.registry)
		.interceptor((invocation, next) -> {
			this.intercepted.add(invocation.name());
			return next;
		})
		.build();

	NamespacedCallTests() {
		this.registry.register(ToolFunction.builder("stock").handler((arguments, context) -> 7).build());
		this.registry
			.register(ToolFunction.builder("refund").approval(true).handler((arguments, context) -> 9).build());
	}

	@Test
	void everythingSeesTheToolsOwnName() {
		this.model.reply(calling("functions.stock")).answer("Seven.");
		List<ChatEvent> events = this.chat.request().user("Stock?").stream().collectList().block();
		assertThat(this.model.toolResults()).containsExactly("7");
		assertThat(this.intercepted).containsExactly("stock");
		assertThat(events).contains(new ChatEvent.ToolCallStarted("call_1", "stock"));
		assertThat(this.model.lastRequest().messages()).flatExtracting(Message::toolCalls)
			.extracting(ToolCall::name)
			.containsExactly("stock");
	}

	@Test
	void theNamespaceIsNoWayRoundApprovalOrTheOffer() {
		this.model.reply(calling("functions.refund"));
		assertThat(this.chat.request().user("Refund.").call().pendingCalls()).extracting(PendingCall::name)
			.containsExactly("refund");
		this.model.reply(calling("functions.stock")).answer("Sorry.");
		this.chat.request().user("Stock?").tools("refund").call();
		assertThat(this.model.toolResults()).singleElement().asString().contains("function_not_found");
	}

	@Test
	void aCallOutsideARunMayHaveItToo() {
		assertThat(this.registry.invoke("functions.stock", "{}").value()).isEqualTo(7);
		assertThat(this.registry.invoke("other.stock", "{}").error().type())
			.isEqualTo(ToolError.Type.FUNCTION_NOT_FOUND);
	}

	private static ModelReply calling(String name) {
		return ModelReply.of(Message.assistant("", List.of(new ToolCall("call_1", name, "{}")), null), Usage.NONE);
	}

}
