package dev.toolcall.review;

import java.time.Instant;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.TreeSet;

import dev.toolcall.conversation.AsciiJson;
import dev.toolcall.conversation.ConversationException;
import dev.toolcall.conversation.ConversationException.Reason;
import dev.toolcall.conversation.ReviewStore.Row;
import dev.toolcall.history.KeptValues;
import dev.toolcall.model.ToolCall;
import dev.toolcall.review.Review.State;
import dev.toolcall.review.ReviewedCall.Terms;
import dev.toolcall.tool.RunScope;
import dev.toolcall.tool.ToolState;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

import static dev.toolcall.conversation.AsciiJson.optional;
import static dev.toolcall.conversation.AsciiJson.text;
import static dev.toolcall.conversation.AsciiJson.texts;

/**
 * The JSON of a stored review, spelled out by hand since every later release must read
 * it.
 */
final class ReviewFormat {

	private static final int VERSION = 1;

	private ReviewFormat() {
	}

	static String write(Review review) {
		ReviewedCall call = review.call();
		Fate fate = review.fate();
		ObjectNode json = AsciiJson.MAPPER.createObjectNode().put("format", VERSION);
		json.put("tool", review.tool()).put("call", call.toolCall().id()).put("arguments", review.arguments());
		json.put("key", call.idempotencyKey()).put("conversation", review.conversationId());
		json.put("created", written(call.createdAt())).put("expires", written(call.expiresAt()));
		json.put("reviewer", call.terms().reviewer()).put("keep", call.terms().keepCall());
		json.put("filtered", call.terms().filtered()).put("afterUntrusted", call.terms().afterUntrustedText());
		write(call.requester(), json.putObject("requester"));
		json.set("context", KeptValues.write(call.scope().values()));
		ObjectNode state = json.putObject("toolState");
		call.scope().state().snapshot().forEach((key, texts) -> texts.forEach(state.putArray(key)::add));
		json.put("state", fate.state().name().toLowerCase(Locale.ROOT));
		json.put("by", fate.decidedBy()).put("reason", fate.reason()).put("decided", written(fate.decidedAt()));
		json.put("result", fate.result()).put("untrusted", fate.untrusted());
		return AsciiJson.MAPPER.writeValueAsString(json.removeNulls());
	}

	static Review read(Row row) {
		JsonNode json = AsciiJson.MAPPER.readTree(row.json());
		int format = json.required("format").intValue();
		if (format != VERSION) {
			throw new ConversationException(Reason.STORAGE, "A review is stored in format " + format
					+ ", and this release reads format " + VERSION + ". Upgrade toolcall on this node.", null);
		}
		Map<String, List<String>> state = new TreeMap<>();
		json.required("toolState").forEachEntry((key, texts) -> state.put(key, texts(texts)));
		RunScope scope = new RunScope(KeptValues.read(json.required("context")), optional(json, "conversation"),
				new ToolState(state));
		Terms terms = new Terms(text(json, "reviewer"), json.required("keep").booleanValue(),
				json.required("filtered").booleanValue(), json.required("afterUntrusted").booleanValue());
		return new Review(
				new ReviewedCall(row.id(),
						new ToolCall(text(json, "call"), text(json, "tool"), text(json, "arguments")),
						text(json, "key"), readRequester(json.required("requester")), scope, terms,
						Instant.parse(text(json, "created")), Instant.parse(text(json, "expires"))),
				new Fate(State.valueOf(text(json, "state").toUpperCase(Locale.ROOT)), optional(json, "by"),
						optional(json, "reason"), json.has("decided") ? Instant.parse(text(json, "decided")) : null,
						time(row.dueAt()), time(row.endedAt()), optional(json, "result"),
						json.required("untrusted").booleanValue()));
	}

	private static void write(Requester requester, ObjectNode json) {
		json.put("name", requester.name()).put("principal", requester.principal()).put("type", requester.userType());
		json.put("remembered", requester.remembered());
		requester.authorities().forEach(json.putArray("authorities")::add);
		ObjectNode factors = json.putObject("factors");
		requester.factors().forEach((factor, time) -> factors.put(factor, written(time)));
		json.removeNulls();
	}

	private static Requester readRequester(JsonNode json) {
		SortedMap<String, Instant> factors = new TreeMap<>();
		json.required("factors").forEachEntry((factor, time) -> factors.put(factor, Instant.parse(time.stringValue())));
		return new Requester(text(json, "name"), text(json, "principal"), optional(json, "type"),
				new TreeSet<>(texts(json.required("authorities"))), factors, json.path("remembered").asBoolean(false));
	}

	private static @Nullable Instant time(@Nullable Long millis) {
		return (millis != null) ? Instant.ofEpochMilli(millis) : null;
	}

	private static @Nullable String written(@Nullable Instant time) {
		return (time != null) ? time.toString() : null;
	}

}
