package dev.toolcall.concurrent;

import java.nio.charset.StandardCharsets;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.security.SecureRandom;
import java.util.HexFormat;

import dev.toolcall.Internal;

/**
 * Unguessable ids that can be made on the event loop. {@code UUID.randomUUID()} cannot:
 * it reads from a file.
 */
@Internal
public final class Ids {

	private static final SecureRandom RANDOM = seeded();

	private Ids() {
	}

	/** Return 128 random bits, as 32 hexadecimal digits. */
	public static String next() {
		byte[] bytes = new byte[16];
		RANDOM.nextBytes(bytes);
		return HexFormat.of().formatHex(bytes);
	}

	/**
	 * Return an id of the same form that is always the same for a text, and no secret.
	 */
	public static String of(String text) {
		return of(text.getBytes(StandardCharsets.UTF_8));
	}

	/**
	 * As {@link #of(String)}, for bytes. Such ids are stored, so they must not change.
	 */
	public static String of(byte[] bytes) {
		try {
			byte[] hash = MessageDigest.getInstance("SHA-256").digest(bytes);
			return HexFormat.of().formatHex(hash, 0, 16);
		}
		catch (NoSuchAlgorithmException ex) {
			throw new IllegalStateException("Every Java runtime has SHA-256", ex);
		}
	}

	private static SecureRandom seeded() {
		SecureRandom random;
		try {
			random = SecureRandom.getInstance("DRBG");
		}
		catch (NoSuchAlgorithmException ex) {
			random = new SecureRandom();
		}
		random.nextBytes(new byte[1]);
		return random;
	}

}
