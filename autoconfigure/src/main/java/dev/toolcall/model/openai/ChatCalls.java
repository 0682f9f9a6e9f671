package dev.toolcall.model.openai;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

import dev.toolcall.model.wire.ArgumentText;
import dev.toolcall.model.wire.Json;
import dev.toolcall.model.wire.JsonCursor;
import dev.toolcall.model.wire.ReplyBuilder;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.node.ObjectNode;

/**
 * Sorts the pieces of Chat Completions calls into calls. An index is only a key, and may
 * be shared or absent; an id may be absent, repeated with each piece, or used for two
 * calls.
 */
final class ChatCalls {

	private final ReplyBuilder reply;

	private final List<Entry> entries = new ArrayList<>();

	private final Map<String, Entry> byIndex = new HashMap<>();

	private final Map<String, Entry> byIndexAndId = new HashMap<>();

	private final Map<String, Entry> byId = new HashMap<>();

	ChatCalls(ReplyBuilder reply) {
		this.reply = reply;
	}

	void read(JsonCursor json, boolean streamed) {
		Piece piece = new Piece();
		piece.read(json);
		Entry entry = streamed ? find(piece) : null;
		if (entry == null && piece.isEmpty()) {
			return;
		}
		if (entry == null || entry.isEndedBy(piece)) {
			Entry previous = entry;
			entry = new Entry(this.reply.call());
			this.entries.add(entry);
			if (previous != null && previous.restated && piece.name.isEmpty() && piece.id.isEmpty()) {
				piece.name = previous.call.name();
			}
		}
		entry.add(piece);
		if (streamed) {
			this.byIndex.put(piece.index, entry);
			this.byIndex.put("", entry);
			if (!piece.id.isEmpty()) {
				this.byIndexAndId.put(piece.index + " " + piece.id, entry);
				this.byId.put(piece.id, entry);
			}
		}
	}

	private @Nullable Entry find(Piece piece) {
		Entry namesake = this.byId.get(piece.id);
		if (namesake != null && piece.name.equals(namesake.call.name()) && namesake.isRepeatedBy(piece)) {
			return namesake;
		}
		Entry entry = piece.id.isEmpty() ? null : this.byIndexAndId.get(piece.index + " " + piece.id);
		if (entry == null) {
			entry = this.byIndex.get(piece.index);
		}
		return (entry == null && piece.id.isEmpty() && piece.name.isEmpty() && !piece.opensObject())
				? this.byIndex.get("") : entry;
	}

	boolean isEmpty() {
		return this.entries.isEmpty();
	}

	/**
	 * Keep what came with each call, by the call's id.
	 */
	void save(ObjectNode data) {
		for (Entry entry : this.entries) {
			if (entry.extras != null) {
				data.withObjectProperty("calls").set(entry.call.id(), entry.extras);
			}
		}
	}

	private static final class Piece {

		private String index = "";

		private String id = "";

		private String name = "";

		private String arguments = "";

		private @Nullable ObjectNode extras;

		void read(JsonCursor json) {
			for (String field = json.firstField(); field != null; field = json.nextField()) {
				switch (field) {
					case "index" -> this.index = json.text();
					case "id" -> this.id = json.text();
					case "name" -> this.name = json.text();
					case "arguments" -> this.arguments = json.raw();
					case "function" -> read(json);
					case "extra_content", "provider_specific_fields", "thought_signature" -> {
						if (!json.isNull()) {
							this.extras = ((this.extras != null) ? this.extras : Json.object()).set(field, json.tree());
						}
					}
					default -> json.skip();
				}
			}
		}

		boolean isEmpty() {
			return this.id.isEmpty() && this.name.isEmpty() && this.arguments.isEmpty() && this.extras == null;
		}

		boolean opensObject() {
			return ArgumentText.opensObject(this.arguments);
		}

	}

	private static final class Entry {

		private final ReplyBuilder.Call call;

		private @Nullable ObjectNode extras;

		/** Whether the name came again after the arguments were whole. */
		private boolean restated;

		Entry(ReplyBuilder.Call call) {
			this.call = call;
		}

		boolean isEndedBy(Piece piece) {
			boolean hasId = !this.call.givenId().isEmpty();
			if (hasId && !piece.id.isEmpty() && !piece.id.equals(this.call.givenId())) {
				return !piece.name.isEmpty() || this.call.arguments().isEmpty() || isWhole();
			}
			if (piece.name.isEmpty() || this.call.name().isEmpty()) {
				return this.restated && piece.opensObject() && !isRepeatedBy(piece);
			}
			if (!piece.name.equals(this.call.name())) {
				return !isMoreOfName(piece);
			}
			return isWhole() && piece.opensObject() && !awaitsArguments(piece) && !isRepeatedBy(piece)
					&& !(isAbout(piece) && piece.arguments.equals("{}"));
		}

		private boolean awaitsArguments(Piece piece) {
			return isAbout(piece) && this.call.arguments().isPlaceholder();
		}

		// Where a server gives no ids, two calls may look the same in all else.
		private boolean isAbout(Piece piece) {
			return !this.call.givenId().isEmpty()
					&& (piece.id.isEmpty() ? !piece.index.isEmpty() : piece.id.equals(this.call.givenId()));
		}

		private boolean isMoreOfName(Piece piece) {
			return !this.call.givenId().isEmpty() && piece.id.isEmpty() && !piece.index.isEmpty()
					&& this.call.arguments().isEmpty() && !this.call.name().isEmpty()
					&& !piece.name.equals(this.call.name());
		}

		// Some servers end with the whole call once more, and it must not run twice.
		private boolean isRepeatedBy(Piece piece) {
			return isAbout(piece) && this.call.arguments().isRepeatedBy(piece.arguments);
		}

		void add(Piece piece) {
			this.restated |= !piece.name.isEmpty() && !this.call.name().isEmpty() && isWhole()
					&& !awaitsArguments(piece);
			if (isMoreOfName(piece)) {
				this.call.extendName(piece.name);
			}
			if (!isRepeatedBy(piece)) {
				this.call.identify(piece.id, piece.name).append(piece.arguments);
			}
			if (piece.extras != null) {
				this.extras = (this.extras != null) ? Json.merge(this.extras, piece.extras) : piece.extras;
			}
		}

		private boolean isWhole() {
			return this.call.arguments().isWhole();
		}

	}

}
