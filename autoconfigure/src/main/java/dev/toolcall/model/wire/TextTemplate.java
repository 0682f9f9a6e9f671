package dev.toolcall.model.wire;

import java.nio.charset.StandardCharsets;
import java.util.Arrays;

import dev.toolcall.Internal;
import tools.jackson.core.io.JsonStringEncoder;
import tools.jackson.databind.node.ObjectNode;

/**
 * A JSON object that is always the same but for the text in its last field. Most of a
 * long history has that shape, and is written here with no tree and no generator.
 */
@Internal
public final class TextTemplate {

	private final byte[] head;

	/**
	 * Create a template.
	 * @param fixed the fields that do not change
	 * @param field the name of the text's field
	 */
	public TextTemplate(ObjectNode fixed, String field) {
		String empty = Json.write(fixed.put(field, ""));
		this.head = empty.substring(0, empty.length() - "\"}".length()).getBytes(StandardCharsets.UTF_8);
	}

	public Fragment with(String text) {
		byte[] bytes = text.getBytes(StandardCharsets.UTF_8);
		if (needsEscapes(bytes)) {
			bytes = new String(JsonStringEncoder.getInstance().quoteAsCharArray(text)).getBytes(StandardCharsets.UTF_8);
		}
		byte[] json = Arrays.copyOf(this.head, this.head.length + bytes.length + 2);
		System.arraycopy(bytes, 0, json, this.head.length, bytes.length);
		json[json.length - 2] = '"';
		json[json.length - 1] = '}';
		return new Fragment(json);
	}

	private static boolean needsEscapes(byte[] bytes) {
		for (byte next : bytes) {
			if ((next & 0xE0) == 0 || next == '"' || next == '\\') {
				return true;
			}
		}
		return false;
	}

}
