package dev.toolcall.conversation;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

import dev.toolcall.chat.ActiveRuns;
import dev.toolcall.chat.ChatException.Reason;
import dev.toolcall.chat.ChatOrchestrator;
import dev.toolcall.chat.ChatResult;
import dev.toolcall.chat.Conversation;
import dev.toolcall.model.ChatModel;
import dev.toolcall.model.Message;
import dev.toolcall.model.ModelEvent;
import dev.toolcall.model.ModelException;
import dev.toolcall.model.ModelReply;
import dev.toolcall.model.ProviderData;
import dev.toolcall.model.ToolCall;
import dev.toolcall.model.Usage;
import dev.toolcall.support.View;
import org.aopalliance.intercept.MethodInterceptor;
import org.junit.jupiter.api.Test;
import reactor.core.publisher.Flux;

import org.springframework.aop.framework.ProxyFactory;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;

import static dev.toolcall.support.Failures.failsWith;
import static dev.toolcall.test.ScriptedModel.call;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

/**
 * What holds of stored conversations, on every store.
 */
abstract class HistoryContract extends ContractSupport {

	private static final String ODD = "nul\0 lone\ud800 '; drop table x; -- \uD83D\uDE00 \\u0041";

	@Test
	void anotherNodeContinuesWithEverythingIntact() {
		Message reply = Message.assistant(ODD, List.of(new ToolCall(ODD, "lookup", "{ }")),
				new ProviderData("responses", ODD));
		this.model.reply(ModelReply.of(reply, Usage.NONE)).answer("One").answer("Two");
		node((chat) -> assertThat(say(chat, ODD).system(ODD).call().conversationId()).isEqualTo(this.id));
		node((chat) -> say(chat, "More").call());
		assertThat(this.model.lastRequest().messages()).containsExactly(Message.system(ODD), Message.user(ODD), reply,
				Message.toolResult(ODD, "lookup", false), Message.assistant("One"), Message.user("More"));
	}

	@Test
	void applicationReadsAddsAndDeletes() {
		this.model.answer("Seen");
		node((chat) -> {
			Conversation conversation = chat.conversation(this.id);
			assertThat(conversation.messages()).isEmpty();
			conversation.add(List.of(Message.user("Earlier"), Message.assistant("Yes")));
			say(chat, "Now").call();
			assertThat(conversation.messages()).extracting(Message::text)
				.containsExactly("Earlier", "Yes", "Now", "Seen");
			assertThat(conversation.delete()).isTrue();
			assertThat(conversation.messages()).isEmpty();
			assertThat(conversation.delete()).isFalse();
			assertThatIllegalArgumentException().isThrownBy(() -> chat.conversation("a\nb"));
			assertThatIllegalArgumentException().isThrownBy(() -> chat.request().conversation("x".repeat(256)));
		});
	}

	@Test
	void suppliedCallsAreNeverRunAndAlwaysAnswered() {
		Message calls = Message.assistant("",
				List.of(new ToolCall("a", "lookup", "{}"), new ToolCall("b", "lookup", "{}")), null);
		this.model.answer("Fine");
		node((chat) -> {
			say(chat, "Now").messages(List.of(Message.user("Q"), calls, Message.toolResult("b", "B", false))).call();
			assertThat(this.model.toolResults()).satisfiesExactly((a) -> assertThat(a).contains("outcome_unknown"),
					(b) -> assertThat(b).isEqualTo("B"));
			assertThat(this.desk.ran).isEmpty();
			failsWith(Reason.CONFIGURATION,
					() -> say(chat, "Now").messages(List.of(Message.toolResult("x", "X", false))).call());
		});
	}

	@Test
	void windowKeepsInstructionsAndWholeTurnsWhateverItsSize() {
		node((chat) -> chat.conversation(this.id).add(longHistory(40)));
		for (int window = 1; window <= 12; window++) {
			int size = window;
			this.model.callTool("lookup", "{}").answer("A");
			node((chat) -> say(chat, "Now " + size).call(), "toolcall.conversations.max-messages=" + size);
			List<Message> first = this.model.requests().get(2 * size - 2).messages();
			assertThat(first.get(0)).isEqualTo(Message.system("Rules"));
			assertThat(first.get(1).role()).isEqualTo(Message.Role.USER);
			assertThat(first.size() - 1).isEqualTo(1 + (size - 1) / 4 * 4);
			assertThat(this.model.lastRequest().messages()).startsWith(first.toArray(Message[]::new))
				.hasSize(first.size() + 2);
		}
		node((chat) -> assertThat(chat.conversation(this.id).messages()).hasSize(1 + 4 * 52));
	}

	@Test
	void whatFittedAndItsSummaryHoldForAGuestOnAnotherNode() {
		AtomicInteger refused = new AtomicInteger();
		List<String> prompts = new ArrayList<>();
		ChatModel narrow = (request) -> {
			String prompt = request.messages().stream().map(Message::text).collect(Collectors.joining());
			if (prompt.length() > 8_000) {
				refused.incrementAndGet();
				return Flux.error(new ModelException(ModelException.Reason.CONTEXT_TOO_LONG, "Too long"));
			}
			prompts.add(prompt);
			Message reply = Message.assistant(prompt.startsWith("Summarize") ? "Gist " + ODD : "Fine");
			return Flux.just(new ModelEvent.Finished(ModelReply.of(reply, Usage.NONE)));
		};
		ApplicationContextRunner app = app(narrow, store()).withPropertyValues("toolcall.context.summarize=true")
			.withBean(ConversationPolicy.class, () -> (access) -> true);
		this.caller.set("owner");
		node(app, (chat) -> IntStream.range(0, 8).forEach((i) -> say(chat, "and ".repeat(250) + i).call()));
		this.caller.set("guest");
		node(app, (chat) -> {
			say(chat, "Hi").call();
			assertThat(refused).hasValue(1);
			failsWith(Reason.CONTEXT_TOO_LONG, say(chat, "huge ".repeat(2_000))::call);
			this.caller.set("owner");
			say(chat, "Well?").call();
			assertThat(chat.conversation(this.id).messages()).hasSize(21);
		});
		assertThat(prompts).last().asString().contains("Gist nul", "\uD83D\uDE00").endsWith("7FineHiFineWell?");
	}

	@Test
	void readingCostsTheSameForAConversationTenTimesAsLong() {
		AtomicInteger read = new AtomicInteger();
		ConversationStore counting = around(store(), (call) -> {
			Object result = call.proceed();
			read.addAndGet((result instanceof List<?> entries) ? entries.size() : 0);
			return result;
		});
		List<Integer> costs = new ArrayList<>();
		node(app(counting), (chat) -> {
			for (int runs : List.of(100, 1000)) {
				chat.conversation(this.id + runs).add(longHistory(runs));
				this.model.answer("A");
				read.set(0);
				chat.request().conversation(this.id + runs).user("Now").call();
				costs.add(read.get());
			}
		});
		assertThat(costs.get(1)).isEqualTo(costs.get(0)).isPositive();
	}

	@Test
	void secondRunIsBusyAndChangesNothingWhileTheLeaseIsRenewed() {
		AtomicInteger renewals = new AtomicInteger();
		ConversationStore counting = around(store(), (call) -> {
			Object result = call.proceed();
			renewals.addAndGet(call.getMethod().getName().equals("renew") ? 1 : 0);
			return result;
		});
		this.model.callTool("ship", "{}").answer("Shipped");
		node(app(counting).withPropertyValues("toolcall.conversations.lease=600ms"), (chat) -> {
			CompletableFuture<ChatResult> first = say(chat, "First").callAsync().toFuture();
			this.desk.gate.awaitEntry();
			soon().until(() -> renewals.get() > 3);
			failsWith(Reason.CONVERSATION_BUSY, () -> say(chat, "Second").call());
			failsWith(Reason.CONVERSATION_BUSY, () -> chat.conversation(this.id).delete());
			this.desk.gate.open();
			assertThat(first.get(60, TimeUnit.SECONDS).text()).isEqualTo("Shipped");
			assertThat(chat.conversation(this.id).messages()).extracting(Message::text).doesNotContain("Second");
		});
	}

	@Test
	void nodeThatLostItsLeaseWritesNothingAndStartsNoTool() {
		this.model.callTools(call("ship", "{}"), call("notifyCustomer", "{}")).answer("Unsure");
		takeOverFromAStalledNode(() -> {
			assertThat(this.model.toolResults()).satisfiesExactly((r) -> assertThat(r).contains("outcome_unknown"),
					(r) -> assertThat(r).contains("not run"));
		});
		assertThat(this.desk.ran).containsExactly("ship");
		node((chat) -> assertThat(chat.conversation(this.id).messages()).extracting(Message::text)
			.doesNotContain("passed")
			.endsWith("Again", "Unsure"));
	}

	@Test
	void idempotentCallOfALostRunIsRunAgainUnderItsKey() {
		this.model.callTool("poll", "{}").answer("Known");
		takeOverFromAStalledNode(() -> assertThat(this.model.toolResults()).containsExactly("polled"));
		assertThat(this.desk.keys).hasSize(2).containsOnly(this.desk.keys.get(0));
	}

	@Test
	void toolDoesNotStartUnlessItsStartIsStored() {
		AtomicBoolean down = new AtomicBoolean(true);
		ConversationStore failing = around(store(), (call) -> {
			if (down.get() && call.getMethod().getName().equals("append") && (int) call.getArguments()[1] > 0) {
				throw new IllegalStateException("Disk full");
			}
			return call.proceed();
		});
		this.model.callTool("lookup", "{}").answer("Back");
		node(app(failing).withPropertyValues("toolcall.conversations.lease=300ms"), (chat) -> {
			failsWith(Reason.STORAGE, () -> say(chat, "Go").call());
			assertThat(this.desk.ran).isEmpty();
			down.set(false);
			assertThat(chat.request().conversation(this.id).call().text()).isEqualTo("Back");
		});
	}

	@Test
	void failedRunCanBeContinuedWithoutRunningItsToolsAgain() {
		this.model.callTool("lookup", "{}").fail(ModelException.Reason.TRANSPORT, "Reset").answer("Found");
		node((chat) -> {
			failsWith(Reason.TRANSPORT, () -> say(chat, "Go").call());
			assertThat(chat.request().conversation(this.id).call().text()).isEqualTo("Found");
			assertThat(sent()).containsExactly("Go", "", "lookup");
			assertThat(this.desk.ran).containsExactly("lookup");
		});
	}

	@Test
	void messageStraightAfterACancellationIsNotBusy() {
		this.model.callTool("ship", "{}").answer("Unsure");
		node((chat) -> {
			var run = say(chat, "Go").stream().subscribe();
			this.desk.gate.awaitEntry();
			run.dispose();
			say(chat, "Stop").call();
			assertThat(this.model.toolResults()).singleElement().asString().contains("outcome_unknown");
		});
	}

	@Test
	void norIsOneAfterACancellationThatCameWhileTheLeaseWasTaken() {
		AtomicInteger leases = new AtomicInteger();
		ConversationStore slow = around(store(), (call) -> {
			Object value = call.getMethod().getName().equals("blocking") ? (Object) true : call.proceed();
			if (call.getMethod().getName().equals("acquire") && leases.incrementAndGet() == 1) {
				this.desk.gate.pass();
			}
			return value;
		});
		this.model.answer("Stopped");
		node(app(slow), (chat) -> {
			var run = say(chat, "Go").stream().subscribe();
			this.desk.gate.awaitEntry();
			run.dispose();
			CompletableFuture<ChatResult> next = say(chat, "Stop").callAsync().toFuture();
			soon().during(Duration.ofMillis(200)).until(() -> !next.isDone());
			this.desk.gate.open();
			assertThat(next.get(60, TimeUnit.SECONDS).text()).isEqualTo("Stopped");
		});
	}

	@Test
	void shutdownLetsARunningToolFinishAndBeStored() {
		this.model.callTools(call("ship", "{}"), call("notifyCustomer", "{}"));
		app().run((context) -> {
			var chat = context.getBean(ChatOrchestrator.class);
			var runs = context.getBean(ActiveRuns.class);
			var run = say(chat, "Go").callAsync().cache();
			run.onErrorComplete().subscribe();
			this.desk.gate.awaitEntry();
			CompletableFuture<Void> closed = CompletableFuture.runAsync(context::close);
			soon().untilAsserted(() -> assertThat(runs.isRunning()).isFalse());
			assertThat(closed).isNotDone();
			this.desk.gate.open();
			closed.get(60, TimeUnit.SECONDS);
			failsWith(Reason.CANCELLED, run::block);
		});
		node((chat) -> assertThat(chat.conversation(this.id).messages()).extracting(Message::text).contains("passed"));
		assertThat(this.desk.ran).containsExactly("ship");
	}

	private void takeOverFromAStalledNode(Runnable check) {
		ConversationStore stalled = around(store(),
				(call) -> call.getMethod().getName().equals("renew") ? (Object) true : call.proceed());
		node(app(stalled).withPropertyValues("toolcall.conversations.lease=200ms"), (chat) -> {
			var first = say(chat, "Go").callAsync().cache();
			first.onErrorComplete().subscribe();
			this.desk.gate.awaitEntry();
			node((other) -> soon().ignoreExceptions().until(() -> say(other, "Again").call() != null));
			check.run();
			this.desk.gate.open();
			failsWith(Reason.CONVERSATION_BUSY, () -> first.block(View.PATIENCE));
		});
	}

	private static ConversationStore around(ConversationStore store, MethodInterceptor advice) {
		ProxyFactory proxy = new ProxyFactory(ConversationStore.class, advice);
		proxy.setTarget(store);
		return (ConversationStore) proxy.getProxy();
	}

	private static List<Message> longHistory(int runs) {
		List<Message> messages = new ArrayList<>(List.of(Message.system("Rules")));
		for (int i = 0; i < runs; i++) {
			messages.add(Message.user("Q" + i));
			messages.add(Message.assistant("", List.of(new ToolCall("same", "lookup", "{}")), null));
			messages.add(Message.toolResult("same", "R" + i, false));
			messages.add(Message.assistant("A" + i));
		}
		return messages;
	}

}
