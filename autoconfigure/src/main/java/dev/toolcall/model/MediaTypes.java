package dev.toolcall.model;

import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

import org.jspecify.annotations.Nullable;

import org.springframework.http.MediaTypeFactory;

/**
 * Tells a file's type: from its first bytes, and only then from what it is called.
 */
final class MediaTypes {

	/** How many bytes are looked at. */
	static final int TELLING = 1024;

	private static final String PDF = "application/pdf";

	private static final String UNKNOWN = "application/octet-stream";

	private static final List<String> IMAGES = List.of("image/png", "image/jpeg", "image/gif", "image/webp");

	/** Those that no model takes are here so that a refusal can name them. */
	private static final Map<String, Pattern> SIGNATURES = Map.of("image/png", signature("\\x89PNG\r\n\\x1a\n"),
			"image/jpeg", signature("\\xff\\xd8\\xff"), "image/gif", signature("GIF8[79]a"), "image/webp",
			signature("RIFF.{4}WEBP"), PDF, signature("(\\xef\\xbb\\xbf)?\\s*%PDF-"), "image/heic",
			signature("\\x00.{3}ftyp(hei[cx]|mif1)"), "image/avif", signature("\\x00.{3}ftypavif"), "image/tiff",
			signature("II\\*\\x00|MM\\x00\\*"), "image/bmp", signature("BM.{4}\\x00{4}"));

	/** A PDF after what a server printed first. A text may quote as much, though. */
	private static final Pattern LATE_PDF = signature("[^\\x00]*%PDF-\\d\\.\\d\\s+(%|\\d+ \\d+ obj)");

	private static final Pattern LABEL = Pattern.compile("\\s*([\\w.+-]{1,127}/[\\w.+-]{1,127})\\s*(;.*)?");

	private static final Pattern CHARSET = Pattern.compile("(?i);\\s*charset=\"?([a-z\\d][\\w.:-]*)");

	private static final Pattern TEXTUAL = Pattern
		.compile("text/.*|application/(.*\\+)?(json|xml|yaml|x-yaml|x-ndjson)");

	private static final Pattern BINARY = Pattern.compile("[\\x00-\\x08\\x0e-\\x19\\x1c-\\x1f]");

	private MediaTypes() {
	}

	private static Pattern signature(String start) {
		return Pattern.compile(start, Pattern.DOTALL);
	}

	/** Return the type of bytes that came with a label. */
	static String of(byte[] bytes, @Nullable String label) {
		String start = start(bytes);
		for (Map.Entry<String, Pattern> signature : SIGNATURES.entrySet()) {
			if (signature.getValue().matcher(start).lookingAt()) {
				return signature.getKey();
			}
		}
		String stated = stated(label);
		String type = (stated != null) ? stated : UNKNOWN;
		if (kind(type) != MediaKind.TEXT && LATE_PDF.matcher(start).lookingAt()) {
			return PDF;
		}
		// Text goes by many such labels: Windows calls a CSV file a spreadsheet.
		boolean vague = kind(type) == MediaKind.OTHER && type.startsWith("application/");
		return (vague && bytes.length > 0 && looksLikeText(bytes)) ? "text/plain" : type;
	}

	/** Return the type of bytes that came with a name. */
	static String ofNamed(byte[] bytes, @Nullable String name) {
		String label = MediaTypeFactory.getMediaType(name).map(Object::toString).orElse(UNKNOWN);
		// Many an extension of text has a type of its own, or is shared with a binary
		// one.
		return of(bytes, (kind(label) == MediaKind.OTHER && looksLikeText(bytes)) ? null : label);
	}

	/** Return the type that a label names, or null if it says nothing. */
	static @Nullable String stated(@Nullable String label) {
		Matcher matcher = LABEL.matcher((label != null) ? label : "");
		String type = matcher.matches() ? matcher.group(1).toLowerCase(Locale.ROOT) : UNKNOWN;
		return type.equals(UNKNOWN) ? null : type.equals("image/jpg") ? "image/jpeg" : type;
	}

	static MediaKind kind(String type) {
		if (IMAGES.contains(type)) {
			return MediaKind.IMAGE;
		}
		return type.equals(PDF) ? MediaKind.PDF : TEXTUAL.matcher(type).matches() ? MediaKind.TEXT : MediaKind.OTHER;
	}

	/** Return whether bytes are what their type says, as far as can be seen. */
	static boolean isGenuine(byte[] bytes, String type) {
		return switch (kind(type)) {
			case IMAGE -> type.equals(of(bytes, null));
			// Readers allow anything before the header.
			case PDF -> start(bytes).contains("%PDF-");
			case TEXT -> SavedText.decode(bytes) != null;
			case OTHER -> true;
		};
	}

	static String defaultName(String type) {
		return switch (kind(type)) {
			case IMAGE -> type.replace('/', '.');
			case PDF -> "document.pdf";
			case TEXT -> "text.txt";
			case OTHER -> "file";
		};
	}

	/** Return unmarked text in UTF-8 if its label names another charset. */
	static byte[] inUtf8(byte[] bytes, @Nullable String label) {
		Matcher named = CHARSET.matcher((label != null) ? label : "");
		if (!named.find() || !Charset.isSupported(named.group(1)) || kind(of(bytes, label)) != MediaKind.TEXT
				|| SavedText.markedCharset(bytes) != null) {
			return bytes;
		}
		Charset charset = Charset.forName(named.group(1));
		String text = charset.equals(StandardCharsets.UTF_8) ? null : SavedText.decode(bytes, charset);
		return (text != null) ? text.getBytes(StandardCharsets.UTF_8) : bytes;
	}

	private static boolean looksLikeText(byte[] bytes) {
		return SavedText.markedCharset(bytes) != null || !BINARY.matcher(start(bytes)).find();
	}

	private static String start(byte[] bytes) {
		return new String(bytes, 0, Math.min(bytes.length, TELLING), StandardCharsets.ISO_8859_1);
	}

}
