package dev.toolcall.model.wire;

import dev.toolcall.Internal;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;

/**
 * A message as it is sent: with its signed reasoning while all that came before it is as
 * it was, and otherwise without.
 *
 * @param plain the form without signed reasoning
 * @param signed the form with it, if there is any
 * @param prefix the digest of the request that the signature answers
 */
@Internal
public record EncodedMessage(Fragment plain, @Nullable Fragment signed, long prefix) {

	public static EncodedMessage of(Fragment plain) {
		return new EncodedMessage(plain, null, 0);
	}

	public static EncodedMessage of(Fragment plain, Fragment signed, JsonNode data) {
		return new EncodedMessage(plain, signed, data.path("prefix").asLong(0));
	}

	public boolean losesSignatureAfter(long digest) {
		return this.signed != null && this.prefix != digest;
	}

	public Fragment after(long digest) {
		return (this.signed != null && this.prefix == digest) ? this.signed : this.plain;
	}

}
