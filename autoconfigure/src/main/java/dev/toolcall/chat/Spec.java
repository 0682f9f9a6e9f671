package dev.toolcall.chat;

import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;

import dev.toolcall.history.Grant;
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

	@Nullable String namedModel;

	@Nullable String model;

	Map<String, Object> options = Map.of();

	List<Decision> decisions = List.of();

	boolean untrusted;

	@Nullable Sequel sequel;

	/** The tools of the run that this request continues, which it cannot add to. */
	Grant.@Nullable Tools granted;

	/** The keys of that run's context values that could not be stored. */
	Set<String> unkept = Set.of();

	/** Whether that run is another's, whose grant this request leaves as it is. */
	boolean foreign;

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
		copy.namedModel = this.namedModel;
		copy.model = this.model;
		copy.options = this.options;
		copy.decisions = this.decisions;
		copy.untrusted = this.untrusted;
		copy.sequel = this.sequel;
		copy.granted = this.granted;
		copy.unkept = this.unkept;
		copy.foreign = this.foreign;
		return copy;
	}

	/** Return this request under a grant, whose values stand where it has none. */
	Spec continuing(Grant grant) {
		Spec copy = copy();
		copy.granted = grant.tools();
		// What a browser sends with a decision must not change the call that it decides.
		copy.context = (this.sequel != null) ? merge(this.context, grant.context())
				: merge(grant.context(), this.context);
		copy.unkept = grant.unkept()
			.stream()
			.filter((key) -> !this.context.containsKey(key))
			.collect(Collectors.toSet());
		// A model's name and options mean nothing to another provider.
		if (this.namedModel == null || this.namedModel.equals(grant.namedModel())) {
			copy.namedModel = grant.namedModel();
			copy.options = merge(grant.options(), this.options);
			copy.model = (this.model != null) ? this.model : grant.model();
		}
		return copy;
	}

	List<Message> messages() {
		return concat(this.history, this.questions);
	}

	static <T> List<T> concat(List<T> first, List<T> second) {
		if (first.isEmpty() || second.isEmpty()) {
			return first.isEmpty() ? second : first;
		}
		List<T> both = new ArrayList<>(first.size() + second.size());
		both.addAll(first);
		both.addAll(second);
		return Collections.unmodifiableList(both);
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

	/**
	 * Says that a request was made from a {@link ReservedConversations reserved} log.
	 *
	 * @param size the size of the log then, which it must still have
	 * @param label the label to store with the request's message
	 */
	record Sequel(int size, @Nullable String label) {
	}

}
