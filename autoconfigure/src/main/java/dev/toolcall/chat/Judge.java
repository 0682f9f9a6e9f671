package dev.toolcall.chat;

import java.util.List;
import java.util.function.Consumer;

import dev.toolcall.chat.ChatResult.Status;
import dev.toolcall.model.Message;
import dev.toolcall.model.ModelReply;
import dev.toolcall.model.ToolCall;
import org.jspecify.annotations.Nullable;

/**
 * Decides what a reply is: an answer, calls to run, an end without an answer, or a reason
 * to ask again. It logs the reply, and ends the run if the reply does.
 */
final class Judge {

	private final RunState run;

	private final SecondChances chances;

	private final Consumer<Turn> askAgain;

	Judge(RunState run, Consumer<Turn> askAgain) {
		this.askAgain = askAgain;
		this.run = run;
		this.chances = new SecondChances(run);
	}

	Verdict judge(Turn turn) {
		ModelReply reply = turn.reply();
		Message message = reply.message();
		List<ChatEvent> events = turn.missed();
		events.add(this.run.progress().replied(reply, turn.reasoning()));
		if (message.notes().paused()) {
			// The provider goes on when the next prompt ends with this reply.
			return new Verdict(events, say(message));
		}
		if (reply.finish() != ModelReply.Finish.COMPLETE) {
			stopped(reply.finish() == ModelReply.Finish.REFUSED, log(reply));
			return new Verdict(events, null);
		}
		return message.toolCalls().isEmpty() ? withoutCalls(turn, events) : new Verdict(events, say(message));
	}

	private Verdict withoutCalls(Turn turn, List<ChatEvent> events) {
		String text = this.run.progress().text();
		Flaw flaw = this.chances.flawOf(turn, text);
		ToolCall meant = (flaw != Flaw.CALL_AS_TEXT) ? this.run.goal().callMeantBy(text) : null;
		if (meant != null) {
			return new Verdict(events, say(Message.assistant("", List.of(meant), null)));
		}
		if (flaw == null) {
			log(turn.reply());
			answeredInWords();
			return new Verdict(events, null);
		}
		Turn again = this.chances.again(turn, flaw, text);
		if (again == null) {
			String answer = this.chances.settle(turn, flaw, text);
			if (flaw == Flaw.WORDS) {
				log(turn.reply());
			}
			this.run.progress().conclude(new Goal.Conclusion(answer, null));
		}
		else {
			this.askAgain.accept(again);
		}
		return new Verdict(events, null);
	}

	private void stopped(boolean refused, @Nullable ReplyCalls calls) {
		if (calls != null) {
			calls.drop(refused ? "the reply was refused" : "the reply was cut off");
		}
		this.run.progress().end(refused ? Status.REFUSED : Status.TRUNCATED);
	}

	private void answeredInWords() {
		Message objection = this.run.goal().objectTo();
		if (objection != null) {
			this.run.history().say(objection);
		}
		else {
			this.run.progress().end(Status.COMPLETED);
		}
	}

	/** Return the reply's calls, if it has any. */
	private @Nullable ReplyCalls log(ModelReply reply) {
		Message message = reply.message();
		if (message.toolCalls().isEmpty() && message.text().isBlank()) {
			// Providers refuse a history with an empty message in it.
			if (reply.refusal() != null && !reply.refusal().isBlank() && !message.notes().promptFiltered()) {
				this.run.history().say(Message.assistant(reply.refusal()));
			}
			return null;
		}
		return say(message);
	}

	private @Nullable ReplyCalls say(Message message) {
		return this.run.progress().say(message, this.run.conversation(), this.run.runner());
	}

	/**
	 * What follows from a reply.
	 *
	 * @param events what is left to tell of it
	 * @param calls the calls to run, if there are any
	 */
	record Verdict(List<ChatEvent> events, @Nullable ReplyCalls calls) {

	}

}
