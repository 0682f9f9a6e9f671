package dev.toolcall.model.wire;

import java.net.URI;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;

import dev.toolcall.Internal;
import dev.toolcall.model.Media;
import dev.toolcall.model.Message;
import tools.jackson.databind.node.ObjectNode;

/**
 * Writes a message that has files as a list of parts: its text, and then each file. A
 * file's part is made once, and shares the file's own Base64.
 */
@Internal
public final class ContentParts {

	private final String textType;

	private final Function<Media, Fragment> encoder;

	/**
	 * Create a protocol's writer.
	 * @param textType what it calls a part that is text
	 * @param encoder makes a file's part
	 */
	public ContentParts(String textType, Function<Media, Fragment> encoder) {
		this.textType = textType;
		this.encoder = encoder;
	}

	/** Return the parts, with commas between them. */
	public Fragment of(Message message) {
		List<Fragment> parts = new ArrayList<>();
		if (!message.text().isBlank()) {
			parts.add(text(this.textType, message.text()));
		}
		for (Media file : message.media()) {
			if (!parts.isEmpty()) {
				parts.add(RequestBody.COMMA);
			}
			parts.add(file.memo().get(file, this.encoder));
		}
		return Fragment.sequence(parts);
	}

	/** Return an object with the parts as one more field. */
	public Fragment in(ObjectNode object, String field, Message message) {
		object.putArray(field);
		return insert(of(message), object, ']');
	}

	public static Fragment text(String type, String text) {
		return Fragment.of(Json.object().put("type", type).put("text", text));
	}

	/** Return a text file with its name, for a protocol that has no part for one. */
	public static String quoted(Media file) {
		return "[The file " + file.describe() + " begins.]\n" + file.text() + "\n[The file ends.]";
	}

	/** Return the file's address, or the start of a data address for its bytes. */
	public static String url(Media file) {
		URI address = file.address();
		return (address != null) ? address.toASCIIString() : "data:" + file.type() + ";base64,";
	}

	/** Return a part whose last string goes on with the file's Base64, if it has any. */
	public static Fragment endingIn(Media file, ObjectNode part) {
		return (file.address() != null) ? Fragment.of(part) : insert(new Fragment(file.base64()), part, '"');
	}

	/** Return a PDF's name, by whose ending OpenAI knows it for one. */
	public static String pdfName(Media file) {
		return file.name().endsWith(".pdf") ? file.name() : file.name() + ".pdf";
	}

	private static Fragment insert(Fragment inner, ObjectNode outer, char beforeLast) {
		String json = Json.write(outer);
		int at = json.lastIndexOf(beforeLast);
		return Fragment.sequence(List.of(Fragment.of(json.substring(0, at)), inner, Fragment.of(json.substring(at))));
	}

}
