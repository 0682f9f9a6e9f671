package dev.toolcall.model;

import java.net.URI;
import java.util.Base64;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.function.Supplier;
import java.util.regex.Pattern;

import com.fasterxml.jackson.annotation.JsonCreator;
import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonProperty;
import dev.toolcall.Internal;
import org.jspecify.annotations.Nullable;

import org.springframework.core.io.Resource;
import org.springframework.util.Assert;

/**
 * A file for a model to look at: a PNG, JPEG, GIF or WebP image, a PDF, or plain text. A
 * user's message can carry some, and a tool can return some anywhere in its result.
 * Immutable. Jackson writes and reads it with its bytes.
 */
@JsonInclude(JsonInclude.Include.NON_NULL)
public final class Media {

	private static final int LONGEST_NAME = 200;

	/** What Base64 can still put into one array. */
	private static final long LARGEST = 1L << 30;

	private static final Pattern NOT_IN_A_NAME = Pattern.compile("[\\p{Cc}\\p{Cs}\\p{Zl}\\p{Zp}\"]");

	private final String name;

	private final @Nullable URI address;

	private final MediaContent content;

	private final Memo memo = new Memo();

	private Media(@Nullable String name, @Nullable URI address, MediaContent content) {
		String given = (name != null) ? clean(name) : "";
		this.name = given.isEmpty() ? MediaTypes.defaultName(content.type()) : given;
		this.address = address;
		this.content = content;
	}

	/**
	 * Create a file from bytes, which are copied.
	 * @param data the bytes
	 * @param type the media type, which counts only where the bytes do not tell. Text in
	 * a charset that it names is changed to UTF-8.
	 * @return the file
	 */
	public static Media of(byte[] data, @Nullable String type) {
		Assert.notNull(data, "A file's bytes must not be null");
		byte[] bytes = MediaTypes.inUtf8(data, type);
		return new Media(null, null, MediaContent.Held.of(bytes, MediaTypes.of(bytes, type)));
	}

	/**
	 * Create a file from a resource, such as {@code MultipartFile.getResource()}. Its
	 * start is read now, for the type. The rest is read once, when a run has checked its
	 * size.
	 * @param resource the resource
	 * @return the file, with the resource's name
	 * @throws java.io.UncheckedIOException if it cannot be read
	 * @throws IllegalArgumentException if it is an address on the web
	 */
	public static Media of(Resource resource) {
		Assert.notNull(resource, "A file's resource must not be null");
		return new Media(resource.getFilename(), null, ResourceContent.open(resource));
	}

	/**
	 * Create a file that the provider fetches. toolcall never does.
	 * @param address an HTTPS address
	 * @param type the media type
	 * @return the file
	 */
	public static Media of(URI address, String type) {
		Assert.isTrue(
				address != null && "https".equalsIgnoreCase(address.getScheme()) && address.getRawAuthority() != null
						&& !address.getRawAuthority().contains("@"),
				"A file's address must begin with https://, and hold no user or password. Give any other as bytes.");
		String stated = MediaTypes.stated(type);
		Assert.notNull(stated, "A file at an address needs its media type, such as image/png");
		return new Media(address.getPath(), address,
				new MediaContent.Held(MediaFacts.at(address, stated), new byte[0]));
	}

	/**
	 * Return a file whose bytes stay in a store until they are needed.
	 * @param base64 reads them, or gives null if they are no longer kept
	 */
	@Internal
	public static Media stored(String name, MediaFacts facts, Supplier<byte @Nullable []> base64) {
		return new Media(name, null, new MediaContent.Stored(facts, base64));
	}

	@JsonCreator
	static Media fromJson(@JsonProperty("name") String name, @JsonProperty("type") String type,
			@JsonProperty("size") @Nullable Long size, @JsonProperty("address") @Nullable URI address,
			@JsonProperty("data") byte @Nullable [] data) {
		if (address != null) {
			return of(address, type).named(name);
		}
		return (data != null) ? of(data, type).named(name) : stored(name,
				MediaFacts.lost(MediaTypes.of(new byte[0], type), (size != null) ? size : -1), () -> null);
	}

	/** Return this file under another name, of which any folders are dropped. */
	public Media named(@Nullable String name) {
		return new Media(name, this.address, this.content);
	}

	/** Return the name, which is one such as {@code image.png} if none was given. */
	@JsonProperty("name")
	public String name() {
		return this.name;
	}

	/** Return the media type, in lower case and without parameters. */
	@JsonProperty("type")
	public String type() {
		return this.content.type();
	}

	/** Return the number of bytes, or -1 for an address or a stream that is unread. */
	@JsonProperty("size")
	public long size() {
		return this.content.size();
	}

	/** Return where the provider fetches the file, or null if it is given as bytes. */
	@JsonProperty("address")
	public @Nullable URI address() {
		return this.address;
	}

	/**
	 * Return a copy of the bytes. This blocks if they are still in a resource or in a
	 * conversation's store.
	 * @throws IllegalStateException if the file is at an address, or is no longer kept
	 */
	public byte[] bytes() {
		Assert.state(this.address == null, () -> "The file " + describe() + " is at an address, and is never fetched");
		return Base64.getDecoder().decode(base64());
	}

	@JsonProperty("data")
	byte @Nullable [] data() {
		MediaContent.Held held = (this.address == null) ? hold(LARGEST) : null;
		return (held != null) ? Base64.getDecoder().decode(held.base64()) : null;
	}

	/** Return whether nothing more has to be read. */
	@Internal
	public boolean loaded() {
		return this.content instanceof MediaContent.Held;
	}

	/**
	 * Return this file with its bytes in memory. This may block.
	 * @throws UnusableFileException if it is larger than the limit, or cannot be read
	 */
	@Internal
	public Media load(long limit) {
		MediaContent.Held held = hold(Math.min(limit, LARGEST));
		if (held == null) {
			throw new UnusableFileException(this, "it is no longer kept");
		}
		return loaded() ? this : new Media(this.name, null, held);
	}

	/** Return the bytes in Base64, in an array that is shared and must not be changed. */
	@Internal
	public byte[] base64() {
		return ((MediaContent.Held) load(LARGEST).content).base64();
	}

	/** Return what a text file says. */
	@Internal
	public String text() {
		return Objects.requireNonNullElse(SavedText.decode(bytes()), "");
	}

	/** Return what the bytes tell, for which a resource is read. */
	@Internal
	public MediaFacts facts() {
		return (this.content instanceof MediaContent.Known known) ? known.facts() : load(LARGEST).facts();
	}

	@Internal
	public MediaKind kind() {
		return MediaTypes.kind(type());
	}

	/** Return the encoded forms of this file. */
	@Internal
	public Memo memo() {
		return this.memo;
	}

	/** Return the name, type and size, as a model or a person is told them. */
	@Internal
	public String describe() {
		return "'" + this.name + "' (" + type() + ((size() >= 0) ? ", " + amount(size()) : "") + ")";
	}

	/** Return what a model is told in place of this file. */
	@Internal
	public String note(String reason) {
		return "[The file " + describe() + " is left out: " + reason + ".]";
	}

	/** Return a text, and after it a note for each of some files. */
	@Internal
	public static String notes(String text, List<Media> files, String reason) {
		StringBuilder all = new StringBuilder(text);
		files.forEach((file) -> all.append(all.isEmpty() ? "" : "\n").append(file.note(reason)));
		return all.toString();
	}

	/** Return a number of bytes in words. */
	@Internal
	public static String amount(long bytes) {
		if (bytes < 1024) {
			return bytes + " bytes";
		}
		boolean small = bytes < 1024 * 1024;
		return String.format(Locale.ROOT, "%.1f", bytes / (small ? 1024.0 : 1024.0 * 1024)).replace(".0", "")
				+ (small ? " KB" : " MB");
	}

	private MediaContent.@Nullable Held hold(long limit) {
		if (size() > limit) {
			throw UnusableFileException.tooLarge(this, limit);
		}
		return this.content.hold(this, limit);
	}

	private static String clean(String name) {
		String last = name.substring(Math.max(name.lastIndexOf('/'), name.lastIndexOf('\\')) + 1);
		// The end stays, since it has the extension.
		String end = last.substring(Math.max(0, last.length() - LONGEST_NAME));
		return NOT_IN_A_NAME.matcher(end).replaceAll("_").strip();
	}

	@Override
	public boolean equals(@Nullable Object other) {
		return this == other || (other instanceof Media that && this.name.equals(that.name)
				&& type().equals(that.type()) && facts().digest().equals(that.facts().digest()));
	}

	@Override
	public int hashCode() {
		return Objects.hash(this.name, type());
	}

	@Override
	public String toString() {
		return "Media[" + this.name + ", " + type() + ((size() >= 0) ? ", " + size() + " bytes]" : "]");
	}

}
