package dev.toolcall.support;

import java.awt.image.BufferedImage;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.Random;

import javax.imageio.ImageIO;

import dev.toolcall.model.Media;

/**
 * Files to attach.
 */
public final class Samples {

	private Samples() {
	}

	public static byte[] image(String format, int width, int height) {
		try {
			ByteArrayOutputStream out = new ByteArrayOutputStream();
			ImageIO.write(new BufferedImage(width, height, BufferedImage.TYPE_INT_RGB), format, out);
			return out.toByteArray();
		}
		catch (IOException ex) {
			throw new UncheckedIOException(ex);
		}
	}

	public static Media png(String name) {
		return Media.of(image("png", 8 + Math.floorMod(name.hashCode(), 97), 8), "image/png").named(name);
	}

	/** The start of a PDF of one page, and then noise that depends on the name. */
	public static Media pdf(String name, int size) {
		byte[] bytes = new byte[size];
		new Random(name.hashCode()).nextBytes(bytes);
		ByteBuffer.wrap(bytes).put("%PDF-1.4\n<</Type/Page>>\n".getBytes(StandardCharsets.US_ASCII));
		return Media.of(bytes, "application/pdf").named(name);
	}

	public static Media text(String name, String text) {
		return Media.of(text.getBytes(StandardCharsets.UTF_8), "text/plain").named(name);
	}

}
