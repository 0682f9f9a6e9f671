package dev.toolcall.chat;

import java.util.List;

import dev.toolcall.chat.ChatResult.Status;
import dev.toolcall.model.Message;
import dev.toolcall.model.ModelReply;
import org.jspecify.annotations.Nullable;

/**
 * Decides what a reply is: an answer, calls to run, an end without an answer, or a reason
 * to ask again. It logs the reply, and ends the run if the reply does.
 */
final class Judge {

	private final RunState run;

	Judge(RunState run) {
		this.run = run;
	}

	Verdict judge(Turn turn) {
		ModelReply reply = turn.reply();
		List<ChatEvent> events = turn.missed();
		events.add(this.run.progress().replied(reply));
		ReplyCalls calls = log(reply);
		if (reply.finish() != ModelReply.Finish.COMPLETE) {
			stopped(reply.finish() == ModelReply.Finish.REFUSED, calls);
			return new Verdict(events, null);
		}
		if (calls == null) {
			answeredInWords();
		}
		return new Verdict(events, calls);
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
			if (reply.refusal() != null && !reply.refusal().isBlank()) {
				this.run.history().say(Message.assistant(reply.refusal()));
			}
			return null;
		}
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
