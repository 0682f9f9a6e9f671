package dev.toolcall.model;

import dev.toolcall.Internal;
import org.jspecify.annotations.Nullable;

/**
 * A file cannot be sent. That fails a request whose question it is, and anywhere else the
 * model gets a note.
 */
@Internal
public final class UnusableFileException extends IllegalStateException {

	private final String reason;

	private final boolean tooLarge;

	public UnusableFileException(Media file, String reason) {
		this(file, reason, "", false, null);
	}

	UnusableFileException(Media file, String reason, Throwable cause) {
		this(file, reason, "", false, cause);
	}

	private UnusableFileException(Media file, String reason, String wayOut, boolean tooLarge,
			@Nullable Throwable cause) {
		super("The file " + file.describe() + " cannot be sent: " + reason + "." + wayOut, cause);
		this.reason = reason;
		this.tooLarge = tooLarge;
	}

	static UnusableFileException tooLarge(Media file, long limit) {
		return new UnusableFileException(file, "it is larger than " + Media.amount(limit), "", true, null);
	}

	/** Return a failure for a limit that a property sets. */
	static UnusableFileException past(String property, Media file, String reason) {
		return new UnusableFileException(file, reason, " Send less, or raise " + property + ".", true, null);
	}

	/** Return whether the file is past one of the application's limits. */
	public boolean isTooLarge() {
		return this.tooLarge;
	}

	/** Return why, as a clause that is fit for a model to read. */
	public String reason() {
		return this.reason;
	}

}
