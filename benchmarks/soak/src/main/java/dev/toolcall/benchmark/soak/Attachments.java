package dev.toolcall.benchmark.soak;

import java.awt.image.BufferedImage;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.stream.Stream;

import javax.imageio.ImageIO;

import dev.toolcall.benchmark.harness.Script;
import dev.toolcall.model.Media;

/** The files that go with a question. */
final class Attachments {

	static final int MOST = 2;

	private static final byte[] PDF = ("%PDF-1.4\n" + "% A line of a report\n".repeat(1000) + "%%EOF\n")
		.getBytes(StandardCharsets.US_ASCII);

	private static final byte[] PNG = png();

	private Attachments() {
	}

	static List<Media> of(Script script) {
		return Stream.of(Media.of(PNG, "image/png"), Media.of(PDF, "application/pdf")).limit(script.files()).toList();
	}

	private static byte[] png() {
		try {
			ByteArrayOutputStream bytes = new ByteArrayOutputStream();
			ImageIO.write(new BufferedImage(64, 64, BufferedImage.TYPE_INT_RGB), "png", bytes);
			return bytes.toByteArray();
		}
		catch (IOException ex) {
			throw new UncheckedIOException(ex);
		}
	}

}
