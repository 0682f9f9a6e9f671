package dev.toolcall.model;

import java.util.ArrayList;
import java.util.List;
import java.util.function.UnaryOperator;

import dev.toolcall.Internal;
import org.jspecify.annotations.Nullable;

/**
 * Which files one model takes, and how many at once.
 *
 * @param objection what its provider has against one file
 * @param maxBytes the most bytes of all the files of a request
 * @param maxImages the most images of a request
 * @param maxWithLargeImage the most images of a request that has one of over
 * {@value #LARGE} pixels a side
 */
@Internal
public record MediaRules(MediaObjection objection, long maxBytes, int maxImages, int maxWithLargeImage) {

	/** For a model of which nothing is known. */
	public static final MediaRules ANY = new MediaRules((file, role) -> null, Long.MAX_VALUE, Integer.MAX_VALUE,
			Integer.MAX_VALUE);

	private static final int LARGE = 2000;

	private static final int LONGEST_MARK = 4;

	/** Return whether some message has a file. */
	public static boolean applyTo(List<Message> messages) {
		for (Message message : messages) {
			if (!message.media().isEmpty()) {
				return true;
			}
		}
		return false;
	}

	static String noRoom(String limit) {
		return "with the other files it is past the limit of " + limit + " for one request";
	}

	/** Return these rules, with no more room than the application gives a request. */
	public MediaRules within(MediaLimits limits) {
		return new MediaRules(this.objection, Math.min(this.maxBytes, limits.maxRequestSize()), this.maxImages,
				this.maxWithLargeImage);
	}

	/**
	 * Put a note in place of each file that cannot be sent. The newest get the room
	 * first, and a file that gets none is not read.
	 * @param messages the messages of a request
	 * @param questions how many at the end were just said, if they are the user's
	 * @param loader reads a file, or throws an {@link UnusableFileException}
	 * @return the messages, with all their files in memory
	 * @throws UnusableFileException for a file of a question
	 */
	public List<Message> fit(List<Message> messages, int questions, UnaryOperator<Media> loader) {
		List<Message> fitted = new ArrayList<>(messages);
		Load load = new Load();
		for (int i = fitted.size() - 1; i >= 0; i--) {
			Message.Role role = fitted.get(i).role();
			UnaryOperator<Media> take = (file) -> {
				check(file, role, load);
				return load.add(loader.apply(file));
			};
			boolean asked = role == Message.Role.USER && i >= fitted.size() - questions;
			fitted.set(i, asked ? fitted.get(i).withEachFile(take) : fitted.get(i).withUsableFiles(take));
		}
		return fitted;
	}

	private void check(Media file, Message.Role role, Load load) {
		String reason = reason(file, role, load);
		if (reason != null) {
			throw new UnusableFileException(file, reason);
		}
	}

	private @Nullable String reason(Media file, Message.Role role, Load load) {
		if (isEmpty(file)) {
			return "it is empty";
		}
		if (file.kind() == MediaKind.OTHER) {
			return "a model takes only PNG, JPEG, GIF and WebP images, PDFs and plain text";
		}
		if (file.size() > this.maxBytes - load.bytes) {
			return noRoom(Media.amount(this.maxBytes));
		}
		if (file.kind() == MediaKind.TEXT && !file.facts().genuine()) {
			return "it is not text in UTF-8 or UTF-16";
		}
		if (file.kind() == MediaKind.IMAGE) {
			int most = (Math.max(load.pixels, file.facts().pixels()) > LARGE) ? this.maxWithLargeImage : this.maxImages;
			if (load.images >= most) {
				return noRoom(most + " images");
			}
		}
		return this.objection.against(file, role);
	}

	/** Some editors give an empty file a byte-order mark. */
	private static boolean isEmpty(Media file) {
		return file.size() == 0 || (file.kind() == MediaKind.TEXT && file.size() > 0 && file.size() <= LONGEST_MARK
				&& file.facts().genuine() && file.text().isEmpty());
	}

	/** What a request carries so far. */
	private static final class Load {

		private long bytes;

		private int images;

		private int pixels;

		Media add(Media file) {
			this.bytes += Math.max(0, file.size());
			this.images += (file.kind() == MediaKind.IMAGE) ? 1 : 0;
			this.pixels = Math.max(this.pixels, file.facts().pixels());
			return file;
		}

	}

}
