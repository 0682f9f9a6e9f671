package dev.toolcall.model;

import dev.toolcall.Internal;

/**
 * The application's limits on files.
 *
 * @param maxSize the most bytes of one file
 * @param maxRequestSize the most bytes of all the files of one request
 */
@Internal
public record MediaLimits(long maxSize, long maxRequestSize) {

	public static final MediaLimits DEFAULTS = new MediaLimits(20L << 20, 32L << 20);

	/**
	 * Read a file, of which no more is read than the limits allow. This may block.
	 * @param file the file
	 * @param taken the bytes of the files that go with it
	 * @return the file, in memory
	 * @throws UnusableFileException if it is past a limit, or cannot be read
	 */
	public Media load(Media file, long taken) {
		long limit = Math.min(this.maxSize, this.maxRequestSize - taken);
		try {
			return file.load(limit);
		}
		catch (UnusableFileException ex) {
			if (!ex.isTooLarge()) {
				throw ex;
			}
			throw (limit == this.maxSize || file.size() > this.maxSize)
					? UnusableFileException.past("toolcall.media.max-size", file,
							"it is larger than " + Media.amount(this.maxSize))
					: UnusableFileException.past("toolcall.media.max-request-size", file,
							MediaRules.noRoom(Media.amount(this.maxRequestSize)));
		}
	}

}
