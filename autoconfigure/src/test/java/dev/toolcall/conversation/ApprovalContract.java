package dev.toolcall.conversation;

import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicBoolean;

import dev.toolcall.chat.ChatException;
import dev.toolcall.chat.ChatException.Reason;
import dev.toolcall.chat.ChatOrchestrator;
import dev.toolcall.chat.ChatResult;
import dev.toolcall.chat.ChatResult.Status;
import dev.toolcall.conversation.ConversationPolicy.Action;
import dev.toolcall.model.Message;
import dev.toolcall.support.View;
import dev.toolcall.tool.ApprovalPolicy;
import dev.toolcall.tool.ToolError.Type;
import dev.toolcall.tool.ToolFilter;
import dev.toolcall.tool.ToolFunction;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Schedulers;

import static dev.toolcall.support.Failures.failsWith;
import static dev.toolcall.test.ScriptedModel.call;
import static org.assertj.core.api.Assertions.assertThat;

/**
 * What holds of approvals and owners, on every store.
 */
abstract class ApprovalContract extends ContractSupport {

	private static final String TEN = "{\"amount\":10}";

	private ChatResult paused;

	@ParameterizedTest
	@EnumSource(View.class)
	void approvedCallRunsOnAnotherNodeAndSequentialOnesWaitForIt(View view) {
		this.model
			.callTools(call("refund", TEN), call("credit", TEN), call("notifyCustomer", "{}"), call("lookup", "{}"))
			.answer("Done");
		node((chat) -> this.paused = view.run(chat.request().user("Refund")));
		assertThat(this.paused.status()).isEqualTo(Status.AWAITING_APPROVAL);
		assertThat(this.paused.pendingCalls()).singleElement().extracting("name", "arguments").contains("refund", TEN);
		assertThat(this.desk.ran).containsExactly("credit 10");
		node((chat) -> {
			assertThat(chat.conversation(this.paused.conversationId()).pendingCalls())
				.isEqualTo(this.paused.pendingCalls());
			assertThat(view.run(chat.request().approve(pending(0))).text()).isEqualTo("Done");
			failsWith(Reason.NOT_FOUND, () -> view.run(chat.request().approve(pending(0))));
			failsWith(Reason.NOT_FOUND, () -> view.run(chat.request().approve("nul\0")));
		});
		assertThat(this.desk.ran).containsExactly("credit 10", "refund 10 null", "notify", "lookup");
		assertThat(this.model.toolResults()).containsExactly("refund 10 null", "credit 10", "notify", "lookup");
	}

	@Test
	void invalidCallIsNotPutToAPersonAndAskThrowsOnAValidOne() {
		this.model.callTool("refund", "{\"amount\":1.5}").callTool("refund", TEN);
		node((chat) -> {
			ChatResult done = failsWith(Reason.AWAITING_APPROVAL, () -> chat.ask("Refund")).partialResult();
			assertThat(done.toolResults().get(0).error().type()).isEqualTo(Type.VALIDATION_ERROR);
			assertThat(done.pendingCalls()).hasSize(1);
		});
	}

	@Test
	void modelHearsNothingUntilAllAreDecided() {
		this.model.callTools(call("refund", TEN), call("refund", "{\"amount\":20}"), call("notifyCustomer", "{}"));
		this.model.answer("Half");
		node((chat) -> {
			pause(chat);
			ChatResult between = chat.request().approve(pending(1)).call();
			assertThat(between.pendingCalls()).containsExactly(this.paused.pendingCalls().get(0));
			assertThat(this.model.requests()).hasSize(1);
			chat.request().deny(pending(0), "Too much").call();
			assertThat(this.model.toolResults()).satisfiesExactly(
					(r) -> assertThat(r).contains("permission_denied", "Too much"),
					(r) -> assertThat(r).isEqualTo("refund 20 null"), (r) -> assertThat(r).contains("not run"));
		});
	}

	@Test
	void twentyRacingApprovalsRunTheToolOnce() {
		this.model.callTool("refund", TEN).answer("Done");
		node((chat) -> {
			pause(chat);
			List<Object> outcomes = Flux.range(0, 20)
				.flatMap((i) -> chat.request()
					.approve(pending(0))
					.callAsync()
					.subscribeOn(Schedulers.boundedElastic())
					.<Object>map(ChatResult::status)
					.onErrorResume(ChatException.class, (ex) -> Mono.just(ex.reason())))
				.collectList()
				.block(View.PATIENCE);
			assertThat(outcomes).containsOnlyOnce(Status.COMPLETED)
				.isSubsetOf(Status.COMPLETED, Reason.CONVERSATION_BUSY, Reason.NOT_FOUND);
			assertThat(this.desk.ran).hasSize(1);
		});
	}

	@Test
	void continuedRunKeepsItsSettingsAndIsNeverOfferedMore() {
		Object secret = new Object();
		ToolFunction peek = ToolFunction.builder("peek")
			.handler((a, c) -> c.get("limit", Long.class) + " " + c.get("tags", Map.class) + " "
					+ c.get("secret", Object.class))
			.build();
		this.model.callTool("refund", TEN).callTool("peek", "{}").answer("Done");
		node((chat) -> this.paused = say(chat, "Refund").tools("refund")
			.withTools(peek)
			.model("big")
			.option("temperature", 0.5)
			.context("tenant", "acme")
			.context("limit", 5L)
			.context("tags", Map.of("a", List.of(1, true)))
			.context("secret", secret)
			.call(), "toolcall.system-prompt=Old");
		node((chat) -> chat.request()
			.withTools(peek, ToolFunction.builder("more").handler((a, c) -> "").build())
			.approve(pending(0))
			.call(), "toolcall.system-prompt=New");
		assertThat(this.model.offeredTools()).containsExactly("peek", "refund");
		assertThat(this.model.toolResults()).containsExactly("refund 10 acme", "5 {a=[1, true]} null");
		assertThat(sent()).startsWith("Old", "Refund");
		assertThat(this.model.lastRequest().model()).isEqualTo("big");
		assertThat(this.model.lastRequest().options().get("temperature")).hasToString("0.5");
	}

	@Test
	void approvalOfAMissingToolIsRefusedAndItsIdStaysGood() {
		ToolFunction wire = ToolFunction.builder("wire").approval(true).handler((a, c) -> "wired").build();
		this.model.callTool("wire", "{}").answer("Done");
		node((chat) -> {
			this.paused = say(chat, "Wire").withTools(wire).call();
			assertThat(failsWith(Reason.CONFIGURATION, () -> chat.request().approve(pending(0)).call()))
				.hasMessageContaining("withTools");
			assertThat(chat.request().withTools(wire).approve(pending(0)).call().toolResults().get(0).value())
				.isEqualTo("wired");
		});
	}

	@Test
	void approvedCallIsCheckedAgainstTodaysPermissions() {
		AtomicBoolean allowed = new AtomicBoolean(true);
		this.model.callTool("refund", TEN).answer("Sorry");
		node(app().withBean(ToolFilter.class, () -> (tools, run) -> allowed.get() ? tools : List.of()), (chat) -> {
			pause(chat);
			allowed.set(false);
			assertThat(chat.request().approve(pending(0)).call().toolResults().get(0).error().type())
				.isEqualTo(Type.PERMISSION_DENIED);
			assertThat(this.desk.ran).isEmpty();
		});
	}

	@Test
	void newMessageDeniesWhatIsUndecided() {
		this.model.callTool("refund", TEN).answer("As you wish");
		node((chat) -> {
			pause(chat);
			failsWith(Reason.CONVERSATION_BUSY, () -> chat.conversation(this.id).add(List.of(Message.user("x"))));
			failsWith(Reason.CONFIGURATION, () -> say(chat, "Typo").tools("absent").call());
			assertThat(chat.conversation(this.id).pendingCalls()).hasSize(1);
			say(chat, "Never mind").call();
			assertThat(sent().get(2)).contains("permission_denied");
			assertThat(sent().get(3)).isEqualTo("Never mind");
			failsWith(Reason.NOT_FOUND, () -> chat.request().approve(pending(0)).call());
			assertThat(this.desk.ran).isEmpty();
		});
	}

	@Test
	void expiredIdIsRefusedAndTheConversationGoesOn() {
		this.model.callTool("refund", TEN).answer("Too late");
		node((chat) -> {
			pause(chat);
			soon().until(() -> chat.conversation(this.id).pendingCalls().isEmpty());
			failsWith(Reason.NOT_FOUND, () -> chat.request().approve(pending(0)).call());
			assertThat(chat.request().conversation(this.id).call().text()).isEqualTo("Too late");
			assertThat(this.desk.ran).isEmpty();
		}, "toolcall.conversations.approval-expiry=300ms");
	}

	@Test
	void policyAsksForApprovalByTheArguments() {
		ApprovalPolicy overAHundred = (call) -> call.arguments().path("amount").asInt(0) > 100;
		this.model.callTools(call("credit", TEN), call("credit", "{\"amount\":\"500\"}"));
		node(app().withBean(ApprovalPolicy.class, () -> overAHundred), this::pause);
		assertThat(this.paused.pendingCalls()).hasSize(1);
		assertThat(this.desk.ran).containsExactly("credit 10");
	}

	@Test
	void conversationIsNotFoundByAnyoneButItsOwner() {
		this.model.callTool("refund", TEN);
		node((chat) -> {
			this.caller.set("owner");
			pause(chat);
			for (String stranger : new String[] { "other", "OWNER", null }) {
				this.caller.set(stranger);
				assertThat(failsWith(Reason.NOT_FOUND, () -> say(chat, "Hi").call()).partialResult().messages())
					.isEmpty();
				assertThat(failsWith(Reason.NOT_FOUND, () -> chat.request().approve(pending(0)).call()))
					.hasMessageNotContaining(this.id);
				failsWith(Reason.NOT_FOUND, () -> chat.conversation(this.id).messages());
				failsWith(Reason.NOT_FOUND, () -> chat.conversation(this.id).pendingCalls());
				failsWith(Reason.NOT_FOUND, () -> chat.conversation(this.id).delete());
			}
			this.caller.set("owner");
			assertThat(chat.conversation(this.id).pendingCalls()).hasSize(1);
		});
	}

	@Test
	void supervisorsApprovalIsOnlyRecordedUntilTheOwnerContinues() {
		ConversationPolicy supervisors = (access) -> "boss".equals(access.caller()) && access.action() != Action.DELETE;
		this.model.callTool("refund", TEN).answer("Done");
		node(app().withBean(ConversationPolicy.class, () -> supervisors), (chat) -> {
			this.caller.set("owner");
			this.paused = say(chat, "Refund").context("tenant", "acme").call();
			this.caller.set("boss");
			ChatResult recorded = chat.request().approve(pending(0)).call();
			assertThat(recorded.status()).isEqualTo(Status.AWAITING_APPROVAL);
			assertThat(recorded.pendingCalls()).isEmpty();
			assertThat(recorded.messages()).isEmpty();
			failsWith(Reason.CONVERSATION_BUSY, () -> say(chat, "Go on").call());
			failsWith(Reason.CONVERSATION_BUSY, () -> chat.request().conversation(this.id).call());
			failsWith(Reason.NOT_FOUND, () -> chat.conversation(this.id).delete());
			assertThat(this.desk.ran).isEmpty();
			this.caller.set("owner");
			say(chat, "Any news?").call();
			assertThat(sent()).containsExactly("Refund", "", "refund 10 acme", "Any news?");
		});
	}

	@Test
	void runKeepsItsSettingsWhenASupervisorDeniesItsLastCall() {
		this.model.callTool("refund", TEN).answer("Sorry");
		node(app().withBean(ConversationPolicy.class, () -> (access) -> access.action() == Action.APPROVE), (chat) -> {
			this.caller.set("owner");
			this.paused = say(chat, "Refund").tools("refund").model("small").call();
			this.caller.set("boss");
			chat.request().deny(pending(0), "Too much").call();
			this.caller.set("owner");
			assertThat(chat.request().conversation(this.id).call().text()).isEqualTo("Sorry");
			assertThat(this.model.toolResults()).singleElement().asString().contains("Too much");
			assertThat(this.model.offeredTools()).containsExactly("refund");
			assertThat(this.model.lastRequest().model()).isEqualTo("small");
		});
	}

	private void pause(ChatOrchestrator chat) {
		this.paused = say(chat, "Refund").call();
	}

	private String pending(int index) {
		return this.paused.pendingCalls().get(index).id();
	}

}
