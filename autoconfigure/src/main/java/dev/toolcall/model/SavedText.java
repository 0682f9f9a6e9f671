package dev.toolcall.model;

import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

import dev.toolcall.Internal;
import org.jspecify.annotations.Nullable;

/**
 * Decodes text as editors save it: in UTF-8 or UTF-16, with or without a byte-order mark,
 * or in UTF-32 with one. A code page is not guessed, since nothing in a file says which
 * it is.
 */
@Internal
public final class SavedText {

	private static final String MARK = "\uFEFF";

	/** UTF-32 comes first, since its mark begins with UTF-16's. */
	private static final List<Charset> MARKED = List.of(Charset.forName("UTF-32LE"), Charset.forName("UTF-32BE"),
			StandardCharsets.UTF_8, StandardCharsets.UTF_16LE, StandardCharsets.UTF_16BE);

	private SavedText() {
	}

	/** Return the text without its marks, or null if the bytes are no such text. */
	public static @Nullable String decode(byte[] bytes) {
		Charset marked = markedCharset(bytes);
		String text = (marked != null) ? decode(bytes, marked) : decodeUnmarked(bytes);
		// Files that were joined have a mark each.
		return (text != null) ? text.replace(MARK, "") : null;
	}

	/** Return the charset whose byte-order mark some bytes begin with. */
	static @Nullable Charset markedCharset(byte[] bytes) {
		for (Charset charset : MARKED) {
			byte[] mark = MARK.getBytes(charset);
			if (bytes.length >= mark.length && Arrays.equals(bytes, 0, mark.length, mark, 0, mark.length)) {
				return charset;
			}
		}
		return null;
	}

	private static @Nullable String decodeUnmarked(byte[] bytes) {
		// In UTF-16, half the bytes of most alphabets are control characters.
		String utf8 = new String(bytes, StandardCharsets.UTF_8);
		boolean utf16 = IntStream.range(0, bytes.length).anyMatch((i) -> bytes[i] >= 0 && bytes[i] < '\t')
				&& (utf8.contains("\uFFFD") || controls(utf8) * 10 > utf8.length());
		return utf16 ? decodeUnmarkedUtf16(bytes) : decode(bytes, StandardCharsets.UTF_8);
	}

	private static @Nullable String decodeUnmarkedUtf16(byte[] bytes) {
		String little = decode(bytes, StandardCharsets.UTF_16LE);
		String big = decode(bytes, StandardCharsets.UTF_16BE);
		long lead = likeness(little) - likeness(big);
		return (lead > 0) ? little : (lead < 0) ? big : null;
	}

	/** With their bytes swapped, the marks between words are rare characters. */
	private static long likeness(@Nullable String text) {
		return (text != null) ? text.chars().filter((c) -> " \n.,\u3001\u3002\uFF0C".indexOf(c) >= 0).count()
				+ (text.chars().allMatch((c) -> c < 0x80) ? 1 : 0) : 0;
	}

	static @Nullable String decode(byte[] bytes, Charset charset) {
		try {
			String text = charset.newDecoder().decode(ByteBuffer.wrap(bytes)).toString();
			// Old tools end a file with NUL or Ctrl-Z. Elsewhere a NUL shows that it is
			// no text.
			int end = text.length();
			while (end > 0 && (text.charAt(end - 1) == 0 || text.charAt(end - 1) == 0x1A)) {
				end--;
			}
			return (text.lastIndexOf(0, end - 1) < 0) ? text.substring(0, end) : null;
		}
		catch (CharacterCodingException ex) {
			return null;
		}
	}

	private static long controls(String text) {
		return text.chars().filter((c) -> c < ' ' && !Character.isWhitespace(c)).count();
	}

}
