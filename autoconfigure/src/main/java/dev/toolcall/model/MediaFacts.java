package dev.toolcall.model;

import java.net.URI;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;

import dev.toolcall.Internal;
import dev.toolcall.concurrent.Ids;

/**
 * What a file's bytes tell. It is stored apart from them, so that a prompt is fitted
 * without reading any.
 *
 * @param type the media type
 * @param size the number of bytes, or -1
 * @param digest what tells these bytes, or this address, from all others
 * @param pixels an image's longer side, or 0 if that is not known
 * @param pages about how many pages a PDF has, or 0 if that is not known
 * @param genuine whether the bytes are of that type
 */
@Internal
public record MediaFacts(String type, long size, String digest, int pixels, int pages, boolean genuine) {

	private static final byte[] PAGE = "/Page".getBytes(StandardCharsets.US_ASCII);

	static MediaFacts of(byte[] bytes, String type) {
		boolean genuine = MediaTypes.isGenuine(bytes, type);
		return new MediaFacts(type, bytes.length, Ids.of(bytes), genuine ? pixels(bytes, type) : 0,
				(MediaTypes.kind(type) == MediaKind.PDF) ? pages(bytes) : 0, genuine);
	}

	static MediaFacts at(URI address, String type) {
		return new MediaFacts(type, -1, "@" + Ids.of(address.toString()), 0, 0, true);
	}

	static MediaFacts lost(String type, long size) {
		return new MediaFacts(type, size, "", 0, 0, true);
	}

	/** Pages in a compressed stream of objects are not seen. */
	private static int pages(byte[] pdf) {
		int pages = 0;
		for (int at = 0, end = PAGE.length; end < pdf.length; at++, end++) {
			if (pdf[at] == '/' && Arrays.equals(pdf, at, end, PAGE, 0, PAGE.length)
					&& !Character.isLetterOrDigit(pdf[end])) {
				pages++;
			}
		}
		return pages;
	}

	/** Read from the header, since ImageIO needs the desktop module and lacks WebP. */
	private static int pixels(byte[] image, String type) {
		ByteBuffer big = ByteBuffer.wrap(image);
		ByteBuffer little = ByteBuffer.wrap(image).order(ByteOrder.LITTLE_ENDIAN);
		try {
			return switch (type) {
				case "image/png" -> (big.getInt(12) == 0x49484452) ? Math.max(big.getInt(16), big.getInt(20)) : 0;
				case "image/gif" -> Math.max(little.getChar(6), little.getChar(8));
				case "image/jpeg" -> jpegPixels(big);
				case "image/webp" -> webpPixels(little);
				default -> 0;
			};
		}
		catch (IndexOutOfBoundsException ex) {
			return 0;
		}
	}

	private static int jpegPixels(ByteBuffer image) {
		int at = 2;
		while (image.get(at) == -1) {
			int marker = image.get(at + 1) & 0xff;
			// The start of a baseline, an extended or a progressive frame.
			if (marker >= 0xc0 && marker <= 0xc2) {
				return Math.max(image.getChar(at + 5), image.getChar(at + 7));
			}
			at += (marker == 0xff) ? 1 : 2 + image.getChar(at + 2);
		}
		return 0;
	}

	private static int webpPixels(ByteBuffer image) {
		return switch (image.get(15)) {
			case ' ' -> Math.max(image.getChar(26) & 0x3fff, image.getChar(28) & 0x3fff);
			case 'L' -> 1 + Math.max(image.getInt(21) & 0x3fff, (image.getInt(21) >> 14) & 0x3fff);
			case 'X' -> 1 + Math.max(image.getInt(23) >>> 8, image.getInt(26) >>> 8);
			default -> 0;
		};
	}

}
