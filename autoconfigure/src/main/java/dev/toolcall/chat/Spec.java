package dev.toolcall.chat;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

import dev.toolcall.history.Pause;
import dev.toolcall.model.Message;
import dev.toolcall.model.ToolChoice;
import dev.toolcall.tool.ToolFunction;
import org.jspecify.annotations.Nullable;

import org.springframework.util.Assert;

/**
 * What a {@link ChatRequest} says. A copy is changed before it is shared, and never
 * after.
 */
final class Spec {

	private static final int MAX_ID_LENGTH = 255;

	@Nullable String system;

	List<Message> history = List.of();

	List<Message> questions = List.of();

	@Nullable String conversationId;

	/** The tools and groups to keep to, or null for all. */
	@Nullable List<String> picks;

	List<ToolFunction> extras = List.of();

	ToolChoice toolChoice = ToolChoice.auto();

	Map<String, Object> context = Map.of();

	@Nullable String model;

	Map<String, Object> options = Map.of();

	List<Decision> decisions = List.of();

	/** The paused run that this one continues. */
	@Nullable Pause pause;

	Spec copy() {
		Spec copy = new Spec();
		copy.system = this.system;
		copy.history = this.history;
		copy.questions = this.questions;
		copy.conversationId = this.conversationId;
		copy.picks = this.picks;
		copy.extras = this.extras;
		copy.toolChoice = this.toolChoice;
		copy.context = this.context;
		copy.model = this.model;
		copy.options = this.options;
		copy.decisions = this.decisions;
		copy.pause = this.pause;
		return copy;
	}

	/** Return this request, with a paused run's settings where it has none of its own. */
	Spec continuing(Pause pause) {
		Spec copy = copy();
		copy.pause = pause;
		copy.context = merge(pause.context(), this.context);
		copy.options = merge(pause.options(), this.options);
		copy.model = (this.model != null) ? this.model : pause.model();
		return copy;
	}

	List<Message> messages() {
		return concat(this.history, this.questions);
	}

	static <T> List<T> concat(List<T> first, List<T> second) {
		if (first.isEmpty() || second.isEmpty()) {
			return first.isEmpty() ? second : first;
		}
		return Stream.concat(first.stream(), second.stream()).toList();
	}

	static Map<String, Object> merge(Map<String, Object> base, Map<String, Object> changes) {
		Map<String, Object> merged = new LinkedHashMap<>(base);
		merged.putAll(changes);
		return merged;
	}

	static String checkConversationId(String id) {
		Assert.isTrue(
				id != null && !id.isBlank() && id.length() <= MAX_ID_LENGTH
						&& id.codePoints()
							.noneMatch((c) -> Character.isISOControl(c) || Character.getType(c) == Character.SURROGATE),
				"A conversation's id must be 1 to " + MAX_ID_LENGTH + " characters of text, with no control character");
		return id;
	}

	/** A person's answer on one pending call. */
	record Decision(String pendingId, boolean approved, String reason) {
	}

}
