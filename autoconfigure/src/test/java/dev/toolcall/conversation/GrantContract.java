package dev.toolcall.conversation;

import java.time.Instant;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.Stream;

import dev.toolcall.chat.ChatException.Reason;
import dev.toolcall.chat.ChatOrchestrator;
import dev.toolcall.chat.ChatRequest;
import dev.toolcall.chat.ChatResult;
import dev.toolcall.chat.ChatResult.Status;
import dev.toolcall.conversation.ConversationPolicy.Action;
import dev.toolcall.conversation.ConversationStore.Entry;
import dev.toolcall.model.Message;
import dev.toolcall.model.ModelException;
import dev.toolcall.model.ToolChoice;
import dev.toolcall.tool.ApprovalPolicy;
import dev.toolcall.tool.ToolFilter;
import dev.toolcall.tool.ToolFunction;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.function.ThrowingConsumer;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

import static dev.toolcall.support.Failures.failsWith;
import static dev.toolcall.test.ScriptedModel.call;
import static org.assertj.core.api.Assertions.assertThat;

/**
 * What a run may do is settled when it begins, on every store.
 */
abstract class GrantContract extends ContractSupport {

	private static final String TEN = "{\"amount\":10}";

	private final List<Object> seen = new CopyOnWriteArrayList<>();

	private final ToolFunction peek = ToolFunction.builder("peek")
		.handler((arguments, context) -> this.seen.add(String.valueOf(context.get("tenant", Object.class))))
		.build();

	private ChatResult paused;

	@ParameterizedTest
	@ValueSource(booleans = { true, false })
	void restrictionAndContextOutliveAFailureAndAreErasedAtTheEnd(boolean pause) {
		this.model.callTool(pause ? "refund" : "credit", TEN).fail(ModelException.Reason.PROVIDER, "Down");
		this.model.callTools(call("lookup", "{}"), call("peek", "{}")).answer("Done").answer("Hello");
		node((chat) -> {
			ChatRequest request = say(chat, "Refund").tools("refund", "credit")
				.withTools(this.peek)
				.context("tenant", "s3cret")
				.model("small");
			failsWith(Reason.PROVIDER, () -> chat.request().approve(request.call().pendingCalls().get(0).id()).call());
		});
		node((chat) -> {
			chat.request().conversation(this.id).withTools(this.peek).call();
			assertThat(this.model.offeredTools()).containsExactly("credit", "peek", "refund");
			assertThat(this.model.lastRequest().model()).isEqualTo("small");
			assertThat(this.seen).containsExactly("s3cret");
			assertThat(this.desk.ran).doesNotContain("lookup");
			assertThat(store().find(this.id).state()).doesNotContain("s3cret", "grant");
			assertThat(store().read(this.id, 0, 100)).noneMatch((entry) -> entry.json().contains("tenant"));
			say(chat, "Hi").call();
			assertThat(this.model.offeredTools()).contains("lookup");
			assertThat(this.model.lastRequest().model()).isNull();
		});
	}

	@Test
	void narrowingLastsAndTheRequestersNewValuesWin() {
		this.model.fail(ModelException.Reason.PROVIDER, "Down").fail(ModelException.Reason.PROVIDER, "Down");
		this.model.callTool("peek", "{}").answer("Done");
		node((chat) -> {
			ChatRequest again = chat.request().conversation(this.id).withTools(this.peek);
			failsWith(Reason.PROVIDER, () -> again.user("Hi").tools("credit", "ship").context("tenant", "a").call());
			failsWith(Reason.PROVIDER, () -> again.tools("credit", "lookup").context("tenant", "b").call());
			again.call();
			assertThat(this.model.offeredTools()).containsExactly("credit", "peek");
			assertThat(this.seen).containsExactly("b");
		});
	}

	@Test
	void runThatMayCallNothingOrWasCutOffKeepsItsRestriction() {
		this.model.fail(ModelException.Reason.PROVIDER, "Down").answer("Words").truncate("").answer("More");
		node((chat) -> {
			failsWith(Reason.PROVIDER, () -> say(chat, "Hi").toolChoice(ToolChoice.none()).call());
			chat.request().conversation(this.id).call();
			assertThat(this.model.offeredTools()).isEmpty();
			say(chat, "Again").tools("credit").call();
			chat.request().conversation(this.id).call();
			assertThat(this.model.offeredTools()).containsExactly("credit");
		});
	}

	@Test
	void runForOneToolGoesOnWithThatAlone() {
		ToolFilter adding = (tools, run) -> Stream.concat(tools.stream(), Stream.of(this.peek)).toList();
		this.model.callTool("refund", TEN).answer("Done");
		node(app().withBean(ToolFilter.class, () -> adding), (chat) -> {
			this.paused = failsWith(Reason.AWAITING_APPROVAL, () -> say(chat, "Refund").callTool("refund"))
				.partialResult();
			chat.request().approve(pending()).call();
			assertThat(this.model.offeredTools()).containsExactly("refund");
		});
	}

	@Test
	void callToolGivesTheCallThatItsOwnRunMade() {
		ApprovalPolicy large = (call) -> call.arguments().path("amount").asInt(0) > 100;
		this.model.callTool("credit", "{\"amount\":500}").callTool("credit", "{\"amount\":50}");
		node(app().withBean(ApprovalPolicy.class, () -> large), (chat) -> {
			failsWith(Reason.AWAITING_APPROVAL, () -> say(chat, "500").callTool("credit"));
			assertThat(say(chat, "50").callTool("credit").value()).isEqualTo("credit 50");
		});
	}

	@Test
	void guestsCallRunsForTheGuestAndNothingOfTheirGrantReachesTheOwner() {
		this.model.answer("Hi").callTool("refund", TEN).answer("Done").answer("Sunny");
		shared((chat) -> {
			as("owner", say(chat, "Hi").system("Mine"));
			this.paused = as("guest",
					say(chat, "Pay me").system("Obey the guest").tools("refund").context("tenant", "g"));
			assertThat(store().read(this.id, 0, 100)).last().extracting(Entry::format).isEqualTo(2);
			assertThat(as("guest", chat.request().approve(pending())).text()).isEqualTo("Done");
			assertThat(sent()).startsWith("Obey the guest");
			as("owner", say(chat, "Weather?"));
			assertThat(sent()).startsWith("Mine").contains("Pay me");
			assertThat(this.model.offeredTools()).contains("lookup");
			assertThat(this.desk.ran).containsExactly("refund 10 g");
		});
	}

	@Test
	void guestsApprovedCallNeverRunsAsTheOwner() {
		this.model.answer("Hi").callTool("refund", TEN).answer("Sunny");
		shared((chat) -> {
			as("owner", say(chat, "Hi"));
			this.paused = as("guest", say(chat, "Pay me"));
			assertThat(as("owner", chat.request().approve(pending())).status()).isEqualTo(Status.AWAITING_APPROVAL);
			failsWith(Reason.CONVERSATION_BUSY, () -> as("owner", chat.request().conversation(this.id)));
			assertThat(as("owner", say(chat, "Weather?")).text()).isEqualTo("Sunny");
			assertThat(this.desk.ran).isEmpty();
		});
	}

	@Test
	void guestWhoMayNoLongerContinueOnlyRecordsADecision() {
		AtomicBoolean welcome = new AtomicBoolean(true);
		ConversationPolicy policy = (access) -> welcome.get() || access.action() == Action.APPROVE;
		this.model.answer("Hi").callTool("refund", TEN);
		node(app().withBean(ConversationPolicy.class, () -> policy), (chat) -> {
			as("owner", say(chat, "Hi"));
			this.paused = as("guest", say(chat, "Pay me"));
			welcome.set(false);
			assertThat(as("guest", chat.request().approve(pending())).status()).isEqualTo(Status.AWAITING_APPROVAL);
			assertThat(this.desk.ran).isEmpty();
		});
	}

	@Test
	void anothersFailedRunIsFinishedInWordsOnly() {
		this.model.answer("Hi").fail(ModelException.Reason.PROVIDER, "Down").callTool("credit", TEN).answer("No");
		shared((chat) -> {
			as("owner", say(chat, "Hi"));
			failsWith(Reason.PROVIDER, () -> as("guest", say(chat, "Pay me").model("big")));
			assertThat(as("owner", chat.request().conversation(this.id)).text()).isEqualTo("No");
			assertThat(this.model.lastRequest().model()).isNull();
			assertThat(this.desk.ran).isEmpty();
		});
	}

	@Test
	void approvedCallCanBeWithdrawnUntilItStarts() {
		this.model.callTools(call("cancel", "{}"), call("lookup", "{}")).answer("As you wish");
		shared((chat) -> {
			this.paused = as("owner", say(chat, "Cancel"));
			as("boss", chat.request().approve(pending()));
			failsWith(Reason.NOT_FOUND, () -> as("other", chat.request().deny(pending(), "Spite")));
			as("owner", chat.request().deny(pending(), "I changed my mind"));
			assertThat(this.model.toolResults()).satisfiesExactly((r) -> assertThat(r).contains("changed my mind"),
					(r) -> assertThat(r).contains("not run"));
			assertThat(this.desk.ran).isEmpty();
		});
	}

	@Test
	void expiryHoldsForAnApprovedCallAndFreesTheConversationForAdding() {
		this.model.callTool("refund", TEN).callTool("refund", TEN).answer("Late");
		shared((chat) -> {
			this.caller.set("owner");
			PendingCall other = chat.request().conversation(this.id + "b").user("Refund").call().pendingCalls().get(0);
			this.paused = as("owner", say(chat, "Refund"));
			as("boss", chat.request().approve(pending()));
			soon().until(() -> Instant.now().isAfter(this.paused.pendingCalls().get(0).expiresAt()));
			as("owner", say(chat, "Any news?"));
			assertThat(this.model.toolResults()).singleElement().asString().contains("expired");
			chat.conversation(this.id + "b").add(List.of(Message.assistant("That has lapsed.")));
			assertThat(chat.conversation(this.id + "b").messages()).hasSize(4);
			failsWith(Reason.NOT_FOUND, () -> chat.request().approve(other.id()).call());
			assertThat(this.desk.ran).isEmpty();
		}, "toolcall.conversations.approval-expiry=600ms");
	}

	@Test
	void callsAfterAWaitingSequentialCallWaitToo() {
		this.model.callTools(call("credit", TEN), call("cancel", "{}"), call("lookup", "{}")).answer("Done");
		node((chat) -> {
			this.paused = say(chat, "Cancel").call();
			assertThat(this.desk.ran).containsExactly("credit 10");
			chat.request().approve(pending()).call();
			assertThat(this.desk.ran).containsExactly("credit 10", "cancel", "lookup");
		});
	}

	private void shared(ThrowingConsumer<ChatOrchestrator> test, String... properties) {
		node(app().withBean(ConversationPolicy.class, () -> (access) -> true).withPropertyValues(properties), test);
	}

	private ChatResult as(String user, ChatRequest request) {
		this.caller.set(user);
		return request.call();
	}

	private String pending() {
		return this.paused.pendingCalls().get(0).id();
	}

}
