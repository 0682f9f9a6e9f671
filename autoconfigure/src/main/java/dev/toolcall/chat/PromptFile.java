package dev.toolcall.chat;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

import dev.toolcall.Internal;
import org.jspecify.annotations.Nullable;

import org.springframework.core.io.Resource;
import org.springframework.util.Assert;

/**
 * Reads a prompt as editors save it: in UTF-8 or UTF-16, with or without a byte-order
 * mark. A code page is refused, since nothing in a file says which it is.
 */
@Internal
public final class PromptFile {

	private static final int MOST_BYTES = 16 * 1024 * 1024;

	private static final String MARK = "\uFEFF";

	/** UTF-32 comes first, since its mark begins with UTF-16's. */
	private static final List<Charset> MARKED = List.of(Charset.forName("UTF-32LE"), Charset.forName("UTF-32BE"),
			StandardCharsets.UTF_8, StandardCharsets.UTF_16LE, StandardCharsets.UTF_16BE);

	private PromptFile() {
	}

	/**
	 * Read a prompt.
	 * @param file the file
	 * @return its text, with a line feed for each line's end
	 * @throws UncheckedIOException if it cannot be opened
	 * @throws IllegalArgumentException if it is empty, too large or not such a text
	 */
	public static String read(Resource file) {
		String name = "The system prompt in " + file.getDescription();
		byte[] bytes;
		try (InputStream content = file.getInputStream()) {
			bytes = content.readNBytes(MOST_BYTES + 1);
		}
		catch (IOException ex) {
			throw new UncheckedIOException(name + " cannot be read. Check that the file is there.", ex);
		}
		Assert.isTrue(bytes.length <= MOST_BYTES, () -> name + " is larger than 16 MB.");
		String text = decode(bytes);
		if (text == null) {
			throw new IllegalArgumentException(name + " is not text in UTF-8 or UTF-16. Save it as UTF-8.");
		}
		// Files that were joined have a mark each.
		text = text.replace(MARK, "").replace("\r\n", "\n").replace('\r', '\n');
		Assert.isTrue(!text.isBlank(), () -> name + " is empty.");
		return text;
	}

	private static @Nullable String decode(byte[] bytes) {
		for (Charset charset : MARKED) {
			byte[] mark = MARK.getBytes(charset);
			if (bytes.length >= mark.length && Arrays.equals(bytes, 0, mark.length, mark, 0, mark.length)) {
				return decode(bytes, charset);
			}
		}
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

	private static @Nullable String decode(byte[] bytes, Charset charset) {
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
