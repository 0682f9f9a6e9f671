package dev.toolcall.history;

import java.time.Instant;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;

import dev.toolcall.concurrent.Ids;
import dev.toolcall.conversation.AsciiJson;
import dev.toolcall.conversation.ConversationException;
import dev.toolcall.conversation.ConversationException.Reason;
import dev.toolcall.conversation.ConversationStore.Entry;
import dev.toolcall.conversation.FileEntries;
import dev.toolcall.model.Media;
import dev.toolcall.model.Message;
import dev.toolcall.model.ProviderData;
import dev.toolcall.model.ToolCall;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;
import tools.jackson.databind.node.ArrayNode;
import tools.jackson.databind.node.ObjectNode;

import static dev.toolcall.conversation.AsciiJson.optional;
import static dev.toolcall.conversation.AsciiJson.text;
import static dev.toolcall.conversation.AsciiJson.texts;

/**
 * The JSON that is stored. It is spelled out here, and not derived from classes or from
 * the application's mapper, because every later release must read it.
 */
final class StoredFormat {

	/** What every release reads. All is written so, unless that would be misread. */
	private static final int FIRST = 1;

	/** For what a release that knows only the first format must refuse. */
	private static final int SECOND = 2;

	private static final String UNTRUSTED = "untrusted";

	private static final JsonMapper MAPPER = AsciiJson.MAPPER;

	private StoredFormat() {
	}

	static Entry write(Step step) {
		if (step instanceof Step.FileBytes bytes) {
			return FileEntries.write(Objects.requireNonNull(bytes.file()));
		}
		ObjectNode json = MAPPER.createObjectNode();
		String reference = null;
		int format = FIRST;
		if (step instanceof Step.Said said) {
			write(said.message(), json.put("step", "message")).put("key", said.key()).put("label", said.label());
			reference = (said.label() != null) ? Ids.of(said.label()) : null;
			format = mark(json, said.message().untrusted());
		}
		else if (step instanceof Step.Started started) {
			json.put("step", "started").put("call", started.call());
		}
		else if (step instanceof Step.Finished finished) {
			json.put("step", "result").put("call", finished.call()).put("text", finished.text());
			json.put("error", finished.error()).put("keep", finished.keep()).put("answer", finished.answer());
			format = mark(json.put("review", finished.review()), finished.untrusted());
		}
		else if (step instanceof Step.Pending pending) {
			reference = pending.id();
			json.put("step", "pending").put("call", pending.call()).put("id", reference);
			json.put("expires", pending.expiresAt().toString());
		}
		else if (step instanceof Step.Approved approved) {
			json.put("step", "approved").put("call", approved.call()).put("by", approved.by());
		}
		else {
			Grant grant = ((Step.Paused) step).grant();
			GrantFormat.write(grant, json.put("step", "paused"));
			format = (grant.guest() != null) ? SECOND : FIRST;
		}
		if (!step.media().isEmpty()) {
			// A release that dropped them would have the model answer without them.
			StoredFiles.write(step.media(), json);
			format = SECOND;
		}
		return new Entry(format, MAPPER.writeValueAsString(json.removeNulls()), reference);
	}

	static Step read(Entry entry) {
		return read(entry, StoredFiles.Following.NONE);
	}

	static Step read(Entry entry, StoredFiles.Following following) {
		check(entry.format());
		if (FileEntries.isFile(entry)) {
			return Step.FileBytes.UNREAD;
		}
		JsonNode json = MAPPER.readTree(entry.json());
		int call = json.path("call").asInt(0);
		List<Media> media = StoredFiles.read(json, following);
		return switch (text(json, "step")) {
			case "message" ->
				new Step.Said(json.has(UNTRUSTED) ? readMessage(json, media).asUntrusted() : readMessage(json, media),
						optional(json, "key"), optional(json, "label"));
			case "started" -> new Step.Started(call);
			case "result" -> new Step.Finished(call, text(json, "text"), json.required("error").booleanValue(),
					json.required("keep").booleanValue(), optional(json, "answer"), json.has(UNTRUSTED),
					optional(json, "review"), media);
			case FileEntries.STEP -> Step.FileBytes.UNREAD;
			case "pending" -> new Step.Pending(call, text(json, "id"), Instant.parse(text(json, "expires")));
			case "approved" -> new Step.Approved(call, optional(json, "by"));
			case "paused" -> new Step.Paused(GrantFormat.read(json));
			default -> throw new IllegalStateException("Unknown step " + json.get("step"));
		};
	}

	static String write(HeadState headState) {
		HeadState.Unfinished run = headState.run();
		ObjectNode json = MAPPER.createObjectNode()
			.put("format", (run != null && run.binding()) ? SECOND : FIRST)
			.put("system", headState.system());
		headState.instructions().forEach(json.putArray("instructions")::add);
		ObjectNode state = json.putObject("state");
		headState.state().forEach((key, texts) -> texts.forEach(state.putArray(key)::add));
		if (run != null) {
			ObjectNode grant = json.putObject("grant").put("since", run.since());
			GrantFormat.write(run.grant(), grant.put("binding", run.binding()));
		}
		PromptStateFormat.write(headState.prompt(), json);
		return MAPPER.writeValueAsString(json.removeNulls());
	}

	static HeadState readHeadState(@Nullable String text) {
		if (text == null) {
			return HeadState.EMPTY;
		}
		JsonNode json = MAPPER.readTree(text);
		check(json.required("format").intValue());
		Map<String, List<String>> state = new TreeMap<>();
		json.required("state").forEachEntry((key, texts) -> state.put(key, texts(texts)));
		JsonNode grant = json.get("grant");
		return new HeadState(optional(json, "system"), texts(json.required("instructions")), state,
				(grant != null) ? new HeadState.Unfinished(GrantFormat.read(grant), grant.required("since").intValue(),
						grant.required("binding").booleanValue()) : null,
				PromptStateFormat.read(json));
	}

	private static ObjectNode write(Message message, ObjectNode json) {
		json.put("role", message.role().name().toLowerCase(Locale.ROOT)).put("text", message.text());
		if (!message.toolCalls().isEmpty()) {
			ArrayNode calls = json.putArray("calls");
			for (ToolCall call : message.toolCalls()) {
				calls.addObject().put("id", call.id()).put("name", call.name()).put("arguments", call.arguments());
			}
		}
		ProviderData data = message.providerData();
		return (data != null) ? json.put("protocol", data.protocol()).put("data", data.json()) : json;
	}

	private static Message readMessage(JsonNode json, List<Media> media) {
		String text = text(json, "text");
		return switch (text(json, "role")) {
			case "system" -> Message.system(text);
			case "user" -> Message.user(text).withMedia(media);
			default -> Message.assistant(text,
					json.path("calls")
						.valueStream()
						.map((call) -> new ToolCall(text(call, "id"), text(call, "name"), text(call, "arguments")))
						.toList(),
					json.has("data") ? new ProviderData(text(json, "protocol"), text(json, "data")) : null);
		};
	}

	static boolean canRead(Entry entry) {
		return isKnown(entry.format());
	}

	private static boolean isKnown(int format) {
		return format >= FIRST && format <= SECOND;
	}

	/** Return the step's format: a release that dropped the mark would run any call. */
	private static int mark(ObjectNode json, boolean untrusted) {
		if (untrusted) {
			json.put(UNTRUSTED, true);
		}
		return untrusted ? SECOND : FIRST;
	}

	private static void check(int format) {
		if (!isKnown(format)) {
			throw new ConversationException(
					Reason.STORAGE, "The conversation is stored in format " + format
							+ ", and this release reads up to format " + SECOND + ". Upgrade toolcall on this node.",
					null);
		}
	}

}
