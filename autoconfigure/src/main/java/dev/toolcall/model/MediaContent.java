package dev.toolcall.model;

import java.util.Base64;
import java.util.function.Supplier;

import org.jspecify.annotations.Nullable;

/**
 * Where the bytes of a {@link Media} are.
 */
interface MediaContent {

	String type();

	long size();

	/**
	 * Bring the bytes into memory.
	 * @param file the file, for a failure to name
	 * @param limit the most bytes to read
	 * @return them, or null if they are no longer kept
	 */
	@Nullable Held hold(Media file, long limit);

	/** Bytes that have been looked at. */
	interface Known extends MediaContent {

		MediaFacts facts();

		@Override
		default String type() {
			return facts().type();
		}

		@Override
		default long size() {
			return facts().size();
		}

	}

	/** In memory, and only in Base64, which is what requests and stores both take. */
	@SuppressWarnings("ArrayRecordComponent")
	record Held(MediaFacts facts, byte[] base64) implements Known {

		static Held of(byte[] bytes, String type) {
			return new Held(MediaFacts.of(bytes, type), Base64.getEncoder().encode(bytes));
		}

		@Override
		public Held hold(Media file, long limit) {
			return this;
		}

	}

	/** In a store, and read afresh each time, so that a history holds none of them. */
	record Stored(MediaFacts facts, Supplier<byte @Nullable []> base64) implements Known {

		@Override
		public @Nullable Held hold(Media file, long limit) {
			byte[] read = this.base64.get();
			return (read != null) ? new Held(this.facts, read) : null;
		}

	}

}
