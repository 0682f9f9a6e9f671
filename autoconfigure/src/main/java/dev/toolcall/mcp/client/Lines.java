package dev.toolcall.mcp.client;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.util.function.Consumer;

/**
 * Reads lines of UTF-8 with a bound on their size, which a {@code BufferedReader} lacks.
 */
final class Lines {

	private Lines() {
	}

	/** Pass on each line that is not blank, until the stream ends. */
	static void read(InputStream stream, int maxBytes, Consumer<String> lines) throws IOException {
		ByteArrayOutputStream line = new ByteArrayOutputStream();
		byte[] chunk = new byte[8192];
		for (int count = stream.read(chunk); count != -1; count = stream.read(chunk)) {
			int start = 0;
			for (int i = 0; i < count; i++) {
				if (chunk[i] == '\n') {
					line.write(chunk, start, i - start);
					pass(line, lines);
					line = new ByteArrayOutputStream();
					start = i + 1;
				}
			}
			line.write(chunk, start, count - start);
			if (line.size() > maxBytes) {
				throw new IOException("it sent a message of more than " + maxBytes + " bytes");
			}
		}
		pass(line, lines);
	}

	private static void pass(ByteArrayOutputStream line, Consumer<String> lines) {
		String text = line.toString(StandardCharsets.UTF_8);
		if (!text.isBlank()) {
			lines.accept(text);
		}
	}

}
