package dev.toolcall.model.openai;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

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
			}
		}
	}

	private @Nullable Entry find(Piece piece) {
		Entry entry = piece.id.isEmpty() ? null : this.byIndexAndId.get(piece.index + " " + piece.id);
		if (entry == null) {
			entry = this.byIndex.get(piece.index);
		}
		return (entry == null && piece.id.isEmpty() && piece.name.isEmpty() && !piece.opensObject())
				? this.byIndex.get("") : entry;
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
			return this.arguments.stripLeading().startsWith("{");
		}

	}

	private static final class Entry {

		private final ReplyBuilder.Call call;

		private @Nullable ObjectNode extras;

		/** Whether the name came again after the arguments were whole. */
		private boolean restated;

		private int scanned;

		private int depth;

		private boolean opened;

		private boolean quoted;

		Entry(ReplyBuilder.Call call) {
			this.call = call;
		}

		boolean isEndedBy(Piece piece) {
			boolean hasId = !this.call.givenId().isEmpty();
			if (hasId && !piece.id.isEmpty() && !piece.id.equals(this.call.givenId())) {
				return !piece.name.isEmpty() || this.call.arguments().isEmpty() || isWhole();
			}
			if (piece.name.isEmpty() || this.call.name().isEmpty()) {
				return this.restated && piece.opensObject();
			}
			if (!piece.name.equals(this.call.name())) {
				return !isMoreOfName(piece);
			}
			return isWhole() && piece.opensObject() && !isRepeatedBy(piece);
		}

		private boolean isMoreOfName(Piece piece) {
			return !this.call.givenId().isEmpty() && piece.id.isEmpty() && !piece.index.isEmpty()
					&& this.call.arguments().isEmpty() && !this.call.name().isEmpty()
					&& !piece.name.equals(this.call.name());
		}

		// Some servers end with the whole call once more, and it must not run twice.
		private boolean isRepeatedBy(Piece piece) {
			return !piece.id.isEmpty() && piece.id.equals(this.call.givenId())
					&& piece.arguments.contentEquals(this.call.arguments()) && isWhole();
		}

		void add(Piece piece) {
			this.restated |= !piece.name.isEmpty() && !this.call.name().isEmpty() && isWhole();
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

		// Goes on from where it stopped, so a long argument is scanned once.
		private boolean isWhole() {
			CharSequence text = this.call.arguments();
			while (this.scanned < text.length()) {
				char next = text.charAt(this.scanned++);
				if (next == '"') {
					this.quoted = !this.quoted;
				}
				else if (this.quoted) {
					this.scanned += (next == '\\') ? 1 : 0;
				}
				else if (next == '{' || next == '}') {
					this.opened = true;
					this.depth += (next == '{') ? 1 : -1;
				}
			}
			return this.opened && this.depth == 0;
		}

	}

}
