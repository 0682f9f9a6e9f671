package dev.toolcall.review;

import java.util.List;

import dev.toolcall.chat.ChatException.Reason;
import dev.toolcall.conversation.ConversationStore;
import dev.toolcall.conversation.InMemoryConversationStore;
import dev.toolcall.model.Message;
import dev.toolcall.model.ModelException;
import dev.toolcall.model.ModelReply;
import dev.toolcall.model.ReplyNotes;
import dev.toolcall.model.Usage;
import org.junit.jupiter.api.Test;

import static dev.toolcall.support.Failures.failsWith;
import static org.assertj.core.api.Assertions.assertThat;

/**
 * A review's outcome is told once, so it must reach the model however the prompt is cut.
 */
class ReviewNoticeTests extends SupportDesk {

	private static final String LONG = "and ".repeat(1_500);

	private static final String BUDGET = "toolcall.context.max-tokens=3000";

	private final ConversationStore store = new InMemoryConversationStore();

	@Override
	ConversationStore store() {
		return this.store;
	}

	@Test
	void noticeStaysWhenTheExchangeBeforeItGoes() {
		node((request, reviews) -> {
			this.model.callTool("refund", LARGE).answer("Noted").answer("It is done");
			String id = as("ann", () -> request.user("Oldest " + LONG).call()).toolResults().get(0).reviewId();
			as("boss", () -> reviews.approve(id));
			as("ann", () -> request.user("Any news? " + LONG).call());
			assertThat(this.model.lastRequest().messages().toString()).doesNotContain("Oldest");
			assertThat(notices()).singleElement().asString().contains("is done", "Refunded 500");
		}, BUDGET);
	}

	@Test
	void noticeThatIsTooLongKeepsItsOutcomeAndCostsNoMessage() {
		node((request, reviews) -> {
			String id = ask("ann", request, "refund", "{\"order\":\"" + LONG.repeat(3) + "\",\"amount\":500}")
				.reviewId();
			as("boss", () -> reviews.approve(id));
			this.model.answer("It is done");
			as("ann", () -> request.user("Any news?").call());
			assertThat(notices()).singleElement().asString().contains("is done", "refund", "left out");
		}, BUDGET);
	}

	@Test
	void noticeKeepsItsOutcomeWhenAFilterStopsThePromptThatHasIt() {
		node((request, reviews) -> {
			String id = refund(request);
			as("boss", () -> reviews.deny(id, "Something forbidden"));
			Message stopped = Message.assistant("").withNotes(new ReplyNotes("", List.of(), false, true, ""));
			this.model.reply(new ModelReply(stopped, ModelReply.Finish.REFUSED, Usage.NONE, "Stopped", null, null))
				.answer("It was denied");
			as("ann", () -> request.user("Any news?").call());
			as("ann", () -> request.user("And now?").call());
			assertThat(notices()).singleElement().asString().contains("was denied").doesNotContain("forbidden");
		});
	}

	@Test
	void noticeWithinARunDoesNotPushItsStartOutOfTheWindow() {
		node((request, reviews) -> {
			this.model.callTool("refund", LARGE).fail(ModelException.Reason.TRANSPORT, "Reset");
			this.model.fail(ModelException.Reason.TRANSPORT, "Reset").answer("It is done");
			failsWith(Reason.TRANSPORT, () -> as("ann", request.user("Refund it")::call));
			as("boss", () -> reviews.approve(reviews.waiting(1, null).items().get(0).id()));
			failsWith(Reason.TRANSPORT, () -> as("ann", request::call));
			as("ann", request::call);
			assertThat(this.model.lastRequest().messages()).hasSize(4).startsWith(Message.user("Refund it"));
		}, "toolcall.conversations.max-messages=2");
	}

}
