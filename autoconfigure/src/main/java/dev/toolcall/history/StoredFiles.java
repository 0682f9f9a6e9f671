package dev.toolcall.history;

import java.net.URI;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

import dev.toolcall.conversation.AsciiJson;
import dev.toolcall.conversation.ConversationException;
import dev.toolcall.conversation.ConversationStore;
import dev.toolcall.conversation.ConversationStore.Entry;
import dev.toolcall.conversation.FileEntries;
import dev.toolcall.model.Media;
import dev.toolcall.model.MediaFacts;
import dev.toolcall.tool.ToolState;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/**
 * The files in one conversation's log. A step names its files, and the bytes of each
 * follow it in an entry of their own. The head lists where those are, so that reading the
 * log can pass over them. One that it does not list is read, and dropped at once.
 */
final class StoredFiles {

	private static final String POSITIONS = "toolcall.files";

	/** So that a head stays small. The oldest have long left the window. */
	private static final int MOST_LISTED = 2_000;

	private static final String MEDIA = "media";

	private final ConversationStore store;

	private final String id;

	private final Set<Integer> positions = new HashSet<>();

	StoredFiles(ConversationStore store, String id, Map<String, List<String>> state) {
		this.store = store;
		this.id = id;
		state.getOrDefault(POSITIONS, List.of()).forEach((position) -> this.positions.add(Integer.valueOf(position)));
	}

	/** Return a head's state if it may list files, and parse no other. */
	static Map<String, List<String>> stateOf(@Nullable String head) {
		return (head != null && head.contains(POSITIONS)) ? StoredFormat.readHeadState(head).state() : Map.of();
	}

	static void list(ToolState state, int position) {
		state.update(POSITIONS,
				(listed) -> Stream.concat(listed.stream(), Stream.of(Integer.toString(position)))
					.skip(Math.max(0, listed.size() + 1 - MOST_LISTED))
					.toList());
	}

	/** Return the steps of a part of the log, or fewer if the conversation is gone. */
	List<Step> steps(int from, int to) {
		List<Step> steps = new ArrayList<>(to - from);
		int start = from;
		for (int end = this.positions.isEmpty() ? to : from; end <= to; end++) {
			if (end == to || this.positions.contains(end)) {
				for (Entry entry : (start < end) ? this.store.read(this.id, start, end) : List.<Entry>of()) {
					int position = from + steps.size();
					steps.add(StoredFormat.read(entry, (offset, digest) -> base64(position + offset, digest)));
				}
				if (end < to) {
					steps.add(Step.FileBytes.UNREAD);
				}
				start = end + 1;
			}
		}
		return steps;
	}

	/** The digest keeps out the file of whoever has since begun anew under this id. */
	private byte @Nullable [] base64(int position, String digest) {
		try {
			List<Entry> entries = this.store.read(this.id, position, position + 1);
			return entries.isEmpty() ? null : FileEntries.read(entries.get(0), digest);
		}
		catch (RuntimeException ex) {
			throw ConversationException.from(ex);
		}
	}

	/** Name some files in their step's JSON. */
	static void write(List<Media> files, ObjectNode step) {
		for (Media file : files) {
			ObjectNode json = step.withArrayProperty(MEDIA)
				.addObject()
				.put("name", file.name())
				.put("type", file.type());
			MediaFacts facts = file.facts();
			if (file.address() != null) {
				json.put("address", file.address().toString());
			}
			else {
				json.put("size", facts.size()).put("digest", facts.digest()).put("genuine", facts.genuine());
				json.put("pixels", facts.pixels()).put("pages", facts.pages());
			}
		}
	}

	/** Return the files that a step's JSON names. */
	static List<Media> read(JsonNode step, Following following) {
		if (!step.has(MEDIA)) {
			return List.of();
		}
		List<Media> files = new ArrayList<>();
		int count = 0;
		for (JsonNode json : step.get(MEDIA)) {
			String name = AsciiJson.text(json, "name");
			String type = AsciiJson.text(json, "type");
			if (json.has("address")) {
				files.add(Media.of(URI.create(AsciiJson.text(json, "address")), type).named(name));
				continue;
			}
			int offset = ++count;
			MediaFacts facts = new MediaFacts(type, json.required("size").longValue(), AsciiJson.text(json, "digest"),
					json.required("pixels").intValue(), json.required("pages").intValue(),
					json.required("genuine").booleanValue());
			files.add(Media.stored(name, facts, () -> following.base64(offset, facts.digest())));
		}
		return List.copyOf(files);
	}

	/** Reads the bytes that follow a step. */
	@FunctionalInterface
	interface Following {

		/** For a reader that wants no bytes. */
		Following NONE = (offset, digest) -> null;

		byte @Nullable [] base64(int offset, String digest);

	}

}
