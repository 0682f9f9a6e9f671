package dev.toolcall.model;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.Arrays;
import java.util.regex.Pattern;

import org.jspecify.annotations.Nullable;

import org.springframework.core.io.AbstractResource;
import org.springframework.core.io.InputStreamResource;
import org.springframework.core.io.Resource;
import org.springframework.core.io.UrlResource;
import org.springframework.util.Assert;
import org.springframework.util.ClassUtils;

/**
 * The bytes of a resource. They are read once and then kept, since a stream cannot be
 * read again and an upload goes with its request.
 */
final class ResourceContent implements MediaContent {

	private static final Pattern REMOTE = Pattern.compile("(?i)(jar:)?(https?|ftp):");

	private final Resource resource;

	private final String type;

	private volatile long size;

	/** What has been taken from {@link #rest}. */
	private final byte[] start;

	/** The stream, if it cannot be opened again. */
	private final @Nullable InputStream rest;

	private @Nullable Held held;

	/** Why that stream is spent, so that what is left of it never passes for the file. */
	private @Nullable UnusableFileException failure;

	private ResourceContent(Resource resource, String type, long size, byte[] start, @Nullable InputStream rest) {
		this.resource = resource;
		this.type = type;
		this.size = size;
		this.start = start;
		this.rest = rest;
	}

	static MediaContent open(Resource resource) {
		Assert.isTrue(!(resource instanceof UrlResource url && REMOTE.matcher(url.getURL().toString()).lookingAt()),
				"toolcall fetches no file. Use Media.of(URI, type) for the provider to fetch it, or give its bytes.");
		boolean once = resource instanceof InputStreamResource;
		try {
			InputStream stream = resource.getInputStream();
			try (InputStream closed = once ? null : stream) {
				byte[] start = stream.readNBytes(MediaTypes.TELLING);
				String type = MediaTypes.ofNamed(start, resource.getFilename());
				if (start.length < MediaTypes.TELLING) {
					stream.close();
					return Held.of(start, type);
				}
				return once ? new ResourceContent(resource, type, -1, start, stream)
						: new ResourceContent(resource, type, lengthOf(resource), new byte[0], null);
			}
		}
		catch (IOException ex) {
			throw new UncheckedIOException("Cannot read " + resource.getDescription(), ex);
		}
	}

	/** A resource that knows no length would count it, by reading all that there is. */
	private static long lengthOf(Resource resource) throws IOException {
		boolean counts = ClassUtils.getMethod(resource.getClass(), "contentLength")
			.getDeclaringClass() == AbstractResource.class;
		return counts ? -1 : resource.contentLength();
	}

	@Override
	public String type() {
		return this.type;
	}

	@Override
	public long size() {
		return this.size;
	}

	@Override
	public synchronized Held hold(Media file, long limit) {
		if (this.failure != null) {
			throw this.failure;
		}
		if (this.held == null) {
			try {
				this.held = Held.of(read(file, limit), this.type);
				this.size = this.held.size();
			}
			catch (UnusableFileException ex) {
				this.failure = (this.rest != null) ? ex : null;
				throw ex;
			}
		}
		return this.held;
	}

	private byte[] read(Media file, long limit) {
		byte[] bytes;
		try (InputStream stream = (this.rest != null) ? this.rest : this.resource.getInputStream()) {
			bytes = join(this.start, stream.readNBytes((int) Math.max(0, limit + 1 - this.start.length)));
		}
		catch (IOException | RuntimeException ex) {
			throw new UnusableFileException(file, "it could not be read", ex);
		}
		if (bytes.length > limit) {
			throw UnusableFileException.tooLarge(file, limit);
		}
		return bytes;
	}

	private static byte[] join(byte[] first, byte[] second) {
		if (first.length == 0) {
			return second;
		}
		byte[] both = Arrays.copyOf(first, first.length + second.length);
		System.arraycopy(second, 0, both, first.length, second.length);
		return both;
	}

}
