package dev.toolcall.concurrent;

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
