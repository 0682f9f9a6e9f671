package dev.toolcall.conversation;

import java.nio.charset.StandardCharsets;

import dev.toolcall.Internal;
import dev.toolcall.conversation.ConversationStore.Entry;
import dev.toolcall.model.Media;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;

/**
 * The entries that hold a file's bytes and nothing else. To most stores they are entries
 * like any other. The memory store knows them by their start, and may empty them.
 */
@Internal
public final class FileEntries {

	/** What the {@code step} of such an entry is. */
	public static final String STEP = "file";

	private static final int FORMAT = 2;

	private static final String START = "{\"step\":\"" + STEP + "\"";

	private static final String END = "\"}";

	/** What is left of a file that is no longer kept. */
	static final Entry EMPTIED = new Entry(FORMAT, START + "}", null);

	private FileEntries() {
	}

	public static Entry write(Media file) {
		// No JSON writer, which would copy megabytes several times to escape nothing.
		return new Entry(FORMAT,
				lead(file.facts().digest()) + new String(file.base64(), StandardCharsets.US_ASCII) + END, null);
	}

	public static boolean isFile(Entry entry) {
		return entry.format() == FORMAT && entry.json().startsWith(START);
	}

	/** Return an entry's Base64, or null unless it has the file with this digest. */
	public static byte @Nullable [] read(Entry entry, String digest) {
		String json = entry.json();
		String lead = lead(digest);
		if (json.startsWith(lead) && json.endsWith(END) && json.indexOf('\\') < 0) {
			return json.substring(lead.length(), json.length() - END.length()).getBytes(StandardCharsets.US_ASCII);
		}
		// A store with a JSON column gives back the same value in another spelling.
		JsonNode file = AsciiJson.MAPPER.readTree(json);
		return digest.equals(AsciiJson.optional(file, "digest"))
				? AsciiJson.text(file, "data").getBytes(StandardCharsets.US_ASCII) : null;
	}

	private static String lead(String digest) {
		return START + ",\"digest\":\"" + digest + "\",\"data\":\"";
	}

}
