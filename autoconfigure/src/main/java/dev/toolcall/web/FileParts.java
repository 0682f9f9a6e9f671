package dev.toolcall.web;

import java.nio.charset.StandardCharsets;
import java.util.Base64;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

import dev.toolcall.model.Media;
import dev.toolcall.model.UnusableFileException;
import tools.jackson.databind.node.ObjectNode;

/**
 * The parts of a message that hold its files, as {@code data:} addresses. One instance
 * writes those of one response.
 */
final class FileParts {

	private static final Pattern START = Pattern.compile("(?i)data:([^,]{0,200});base64,");

	/** So that a reload never holds all the files of a long conversation. */
	private static final long MOST_RETURNED = 32L << 20;

	private long returned;

	static Media read(String url, String mediaType, String filename) {
		Matcher start = START.matcher(url);
		if (!start.lookingAt()) {
			// A provider of the application's own would fetch it from inside the network.
			throw Problem.badRequest("A file must be sent as a data: address in Base64. No other is fetched.");
		}
		try {
			byte[] bytes = Base64.getDecoder().decode(url.substring(start.end()));
			return Media.of(bytes, start.group(1).isEmpty() ? mediaType : start.group(1)).named(filename);
		}
		catch (IllegalArgumentException ex) {
			throw Problem.badRequest("A file's data: address is not valid Base64.");
		}
	}

	/** Return a stored file, or only its name if it is gone or there is no more room. */
	ObjectNode write(Media file) {
		ObjectNode facts = UiJson.object().put("mediaType", file.type()).put("filename", file.name());
		try {
			byte[] base64 = file.load(MOST_RETURNED - this.returned).base64();
			this.returned += file.size();
			return UiJson.typed("file")
				.setAll(facts)
				.put("url", "data:" + file.type() + ";base64," + new String(base64, StandardCharsets.US_ASCII));
		}
		catch (UnusableFileException ex) {
			return UiJson.typed("data-omitted-file").set("data", facts);
		}
	}

}
