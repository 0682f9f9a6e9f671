package dev.toolcall.model.wire;

import dev.toolcall.Internal;
import dev.toolcall.model.Message;
import dev.toolcall.model.ProviderData;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.MissingNode;
import tools.jackson.databind.node.ObjectNode;

/**
 * Writes and reads the provider data of one protocol on one host. Data from anywhere else
 * reads as absent.
 *
 * @param protocol the protocol's name
 * @param host the server's host
 * @param provider the profile's stamp, since one gateway may stand before several
 */
@Internal
public record Echo(String protocol, String host, String provider) {

	private static final String REVOKED = "revoked";

	public Echo(String protocol, CodecSettings settings) {
		this(protocol, settings.host(), settings.profile().stamp());
	}

	/**
	 * Wrap what has to go back.
	 * @param data the protocol's own fields
	 * @return the provider data
	 */
	public ProviderData wrap(ObjectNode data) {
		return new ProviderData(this.protocol, Json.write(data.put("host", this.host).put("provider", this.provider)));
	}

	/**
	 * Unwrap what has to go back.
	 * @param message an assistant's message
	 * @return the protocol's own fields, or a missing node
	 */
	public JsonNode unwrap(Message message) {
		ProviderData data = message.providerData();
		if (data == null || !this.protocol.equals(data.protocol())) {
			return MissingNode.getInstance();
		}
		JsonNode fields = Json.parse(data.json());
		// What the first release stored names no provider.
		boolean own = this.host.equals(Json.text(fields, "host"))
				&& this.provider.equals(fields.path("provider").asString(this.provider));
		return own ? fields : MissingNode.getInstance();
	}

	/**
	 * Record that data is signed, and so holds only after the request that it answered.
	 * @param data the protocol's own fields
	 * @param prefix the digest of that request's tools and messages
	 */
	public static void sign(ObjectNode data, long prefix) {
		data.put("prefix", Long.toString(prefix));
	}

	/**
	 * Mark a message's signed or encrypted reasoning as holding after no request at all.
	 * @param message an assistant's message
	 * @return the message to send in its place
	 */
	public static Message revoke(Message message) {
		ProviderData data = message.providerData();
		if (data == null || !(Json.parse(data.json()) instanceof ObjectNode fields)) {
			return message;
		}
		return Message.assistant(message.text(), message.toolCalls(),
				new ProviderData(data.protocol(), Json.write(fields.put("prefix", REVOKED))));
	}

	public static boolean isRevoked(JsonNode data) {
		return Json.text(data, "prefix").equals(REVOKED);
	}

}
