package dev.toolcall.chat;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Objects;

import dev.toolcall.chat.ChatException.Reason;
import dev.toolcall.model.Message;
import dev.toolcall.model.RejectedCallException;
import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;
import org.jspecify.annotations.Nullable;

/**
 * Finds the {@link Flaw} in a reply that has no calls, asks again, and says what holds if
 * that does not help. Neither a flawed reply nor what the model is told of it is logged:
 * nobody said them to the user, and later prompts are better without.
 */
final class SecondChances {

	private static final Log logger = LogFactory.getLog(ChatOrchestrator.class);

	private final RunState run;

	/** The flaws for which the request under way has been asked again. */
	private final List<Flaw> given = new ArrayList<>(0);

	/** That request's messages, as they were first sent. */
	private List<Message> prompt = List.of();

	SecondChances(RunState run) {
		this.run = run;
	}

	/** Return the flaw of a reply with this text, or null if there is none. */
	@Nullable Flaw flawOf(Turn turn, String text) {
		if (turn.isScripted()) {
			return null;
		}
		// A goal that is a call objects to any reply without one itself.
		boolean wantsAnswer = this.run.goal().target() == null;
		boolean forced = turn.request().toolChoice().forced();
		if (turn.rejection() != null && (text.isBlank() || !forced)) {
			return Flaw.REJECTED_CALL;
		}
		if (text.isBlank() || !turn.reply().message().notes().awaited().isEmpty()) {
			return wantsAnswer ? Flaw.EMPTY : null;
		}
		if (WrittenCalls.toolOf(text, turn.offer().shown()) != null) {
			return Flaw.CALL_AS_TEXT;
		}
		return (forced && wantsAnswer) ? Flaw.WORDS : null;
	}

	/** Return the turn that asks again, or null if no chance is left. */
	@Nullable Turn again(Turn turn, Flaw flaw, String text) {
		if (!turn.isRepeat()) {
			this.given.clear();
			this.prompt = turn.request().messages();
		}
		if (Collections.frequency(this.given, flaw) >= flaw.chances()
				|| !this.run.progress().hasRoom(this.run.engine().settings())) {
			return null;
		}
		this.given.add(flaw);
		String tool = turn.request().toolChoice().name();
		return turn.again(switch (flaw) {
			case EMPTY -> List.of();
			case CALL_AS_TEXT -> aside(text, "That call was written as text, so it was not run. "
					+ "Make it as a real tool call, or answer in words without it.");
			case WORDS -> aside(text, "Answer by calling " + ((tool != null) ? "the '" + tool + "' tool" : "a tool")
					+ ", and not in words.");
			case REJECTED_CALL ->
				aside(rejection(turn).generation().isBlank() ? "(a tool call)" : rejection(turn).generation(),
						"Your reply was rejected, and nothing was run. Correct it. " + rejection(turn).objection());
		});
	}

	private static RejectedCallException rejection(Turn turn) {
		return Objects.requireNonNull(turn.rejection());
	}

	private static List<Message> aside(String reply, String objection) {
		return List.of(Message.assistant(reply), Message.user(objection));
	}

	/** Return the answer that stands in spite of a flaw, or throw if there is none. */
	String settle(Turn turn, Flaw flaw, String text) {
		return switch (flaw) {
			case EMPTY -> withoutAnswer(turn.reply().message());
			case WORDS -> {
				logger.warn("The model answered in words where a call was forced, so the words are the answer. "
						+ "The server seems to ignore the tool choice.");
				yield text;
			}
			case CALL_AS_TEXT -> throw new ChatException(Reason.INVALID_OUTPUT,
					"The model wrote its call to '" + WrittenCalls.toolOf(text, turn.offer().shown())
							+ "' as text, and such a call is never run. The server's tool parser is missing or does "
							+ "not fit the model: check --tool-call-parser on vLLM, or --jinja on llama.cpp.");
			case REJECTED_CALL -> throw new ChatException(Reason.INVALID_OUTPUT,
					"The provider keeps rejecting the model's call: " + rejection(turn).objection());
		};
	}

	// A run whose tools have taken effect must not look as if it could be repeated.
	private String withoutAnswer(Message reply) {
		String awaited = reply.notes().awaited();
		String problem = awaited.isEmpty() ? "The model's reply held no answer and no call."
				: "The model waits for an answer to a " + awaited + ", which toolcall cannot give. "
						+ "Take that kind of tool out of the options.";
		String beside = null;
		for (int i = this.prompt.size() - 1; i >= 0 && this.prompt.get(i).role() != Message.Role.USER; i--) {
			Message earlier = this.prompt.get(i);
			if (!earlier.toolCalls().isEmpty() && (beside == null || beside.isEmpty())) {
				beside = earlier.text().isBlank() ? "" : earlier.text();
			}
		}
		if (beside == null && !this.run.progress().hasCalls()) {
			throw new ChatException(Reason.INVALID_OUTPUT, problem);
		}
		boolean empty = beside == null || beside.isEmpty();
		logger.warn(problem + " Tools have run, so the run completes with "
				+ (empty ? "an empty answer." : "the text that came beside their calls."));
		return (beside != null) ? beside : "";
	}

}
