package dev.toolcall.conversation;

import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

import dev.toolcall.conversation.ConversationStore.Entry;

/**
 * Keeps the memory store's files to a size of their own, by emptying the oldest. Not for
 * many threads.
 */
final class FileBudget {

	private final long maxBytes;

	/** Oldest first, each with the log that it is in. */
	private final Map<Place, List<Entry>> files = new LinkedHashMap<>();

	private long bytes;

	FileBudget(long maxBytes) {
		this.maxBytes = maxBytes;
	}

	/** Add a file to the end of a conversation's log. */
	void add(String id, List<Entry> log, Entry file) {
		if (file.json().length() > this.maxBytes) {
			log.add(FileEntries.EMPTIED);
			return;
		}
		this.files.put(new Place(id, log.size()), log);
		log.add(file);
		this.bytes += file.json().length();
		for (Iterator<Map.Entry<Place, List<Entry>>> oldest = this.files.entrySet()
			.iterator(); this.bytes > this.maxBytes;) {
			Map.Entry<Place, List<Entry>> next = oldest.next();
			this.bytes -= next.getValue().set(next.getKey().position(), FileEntries.EMPTIED).json().length();
			oldest.remove();
		}
	}

	/** Take back the room of a conversation that is gone. */
	void forget(String id, List<Entry> log) {
		for (int i = 0; i < log.size() && !this.files.isEmpty(); i++) {
			if (FileEntries.isFile(log.get(i)) && this.files.remove(new Place(id, i)) != null) {
				this.bytes -= log.get(i).json().length();
			}
		}
	}

	private record Place(String id, int position) {
	}

}
