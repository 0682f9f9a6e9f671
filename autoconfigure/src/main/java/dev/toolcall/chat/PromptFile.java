package dev.toolcall.chat;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;

import dev.toolcall.Internal;
import dev.toolcall.model.SavedText;

import org.springframework.core.io.Resource;
import org.springframework.util.Assert;

/**
 * Reads a prompt as editors save it.
 */
@Internal
public final class PromptFile {

	private static final int MOST_BYTES = 16 * 1024 * 1024;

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
		String text = SavedText.decode(bytes);
		if (text == null) {
			throw new IllegalArgumentException(name + " is not text in UTF-8 or UTF-16. Save it as UTF-8.");
		}
		text = text.replace("\r\n", "\n").replace('\r', '\n');
		Assert.isTrue(!text.isBlank(), () -> name + " is empty.");
		return text;
	}

}
