package dev.toolcall.model.wire;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;

import dev.toolcall.Internal;
import tools.jackson.core.io.JsonStringEncoder;
import tools.jackson.databind.node.ObjectNode;

/**
 * A JSON object that is always the same but for the text in its last field. Most of a
 * long history has that shape, and is written here with no tree and no generator.
 */
@Internal
public final class TextTemplate {

	private static final VarHandle WORDS = MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.nativeOrder());

	private static final long ONES = 0x0101010101010101L;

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
		return new Fragment(this.head, bytes);
	}

	private static boolean needsEscapes(byte[] bytes) {
		int at = 0;
		for (; at <= bytes.length - Long.BYTES; at += Long.BYTES) {
			long word = (long) WORDS.get(bytes, at);
			if ((below(word, ' ') | below(word ^ ('"' * ONES), 1) | below(word ^ ('\\' * ONES), 1)) != 0) {
				return true;
			}
		}
		for (; at < bytes.length; at++) {
			if ((bytes[at] & 0xE0) == 0 || bytes[at] == '"' || bytes[at] == '\\') {
				return true;
			}
		}
		return false;
	}

	/** Return zero, unless one of eight bytes is below a limit of at most 128. */
	private static long below(long word, int limit) {
		return (word - limit * ONES) & ~word & (ONES << 7);
	}

}
