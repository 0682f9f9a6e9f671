package dev.toolcall.conversation;

import java.time.Duration;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicReference;

import dev.toolcall.chat.ChatOrchestrator;
import dev.toolcall.chat.ChatRequest;
import dev.toolcall.model.ChatModel;
import dev.toolcall.model.Message;
import dev.toolcall.support.Apps;
import dev.toolcall.support.View;
import dev.toolcall.test.ScriptedModel;
import org.awaitility.core.ConditionFactory;
import org.junit.jupiter.api.function.ThrowingConsumer;
import reactor.core.publisher.Mono;

import org.springframework.boot.test.context.runner.ApplicationContextRunner;

import static org.awaitility.Awaitility.await;

/**
 * Nodes that share a store, a script and the tools' notes, and nothing else.
 */
abstract class ContractSupport {

	final ScriptedModel model = ScriptedModel.create();

	final Desk desk = new Desk();

	final String id = "c-" + UUID.randomUUID();

	final AtomicReference<String> caller = new AtomicReference<>();

	/** The same store, or one on the same database, at each call within a test. */
	abstract ConversationStore store();

	ApplicationContextRunner app(ConversationStore store) {
		return app(this.model, store);
	}

	ApplicationContextRunner app(ChatModel model, ConversationStore store) {
		return Apps.with(model)
			.withBean(ConversationStore.class, () -> store)
			.withBean(CallerResolver.class,
					() -> () -> Mono.justOrEmpty(this.caller.get()).map(CallerResolver.Caller::named))
			.withBean(Desk.class, () -> this.desk);
	}

	ApplicationContextRunner app() {
		return app(store());
	}

	void node(ThrowingConsumer<ChatOrchestrator> test, String... properties) {
		node(app().withPropertyValues(properties), test);
	}

	void node(ApplicationContextRunner app, ThrowingConsumer<ChatOrchestrator> test) {
		app.run((context) -> test.accept(context.getBean(ChatOrchestrator.class)));
	}

	ChatRequest say(ChatOrchestrator chat, String text) {
		return chat.request().conversation(this.id).user(text);
	}

	/** The default would sleep for a tenth of a second before each look. */
	static ConditionFactory soon() {
		return await().atMost(View.PATIENCE).pollInterval(Duration.ofMillis(5));
	}

	List<String> sent() {
		return this.model.lastRequest().messages().stream().map(Message::text).toList();
	}

}
