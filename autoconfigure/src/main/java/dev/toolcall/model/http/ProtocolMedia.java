package dev.toolcall.model.http;

import dev.toolcall.model.Media;
import dev.toolcall.model.MediaKind;
import dev.toolcall.model.MediaObjection;
import dev.toolcall.model.MediaRules;
import dev.toolcall.model.Message;
import dev.toolcall.model.provider.Profile;
import dev.toolcall.model.provider.Trait;
import org.jspecify.annotations.Nullable;

/**
 * The files that each protocol can carry, and that its providers say they take.
 */
final class ProtocolMedia {

	private static final long MB = 1024 * 1024;

	/** What fits, in Base64 and beside the text, into Anthropic's request of 32 MB. */
	private static final long ANTHROPIC_BYTES = 22 * MB;

	private static final int ANTHROPIC_PIXELS = 8000;

	private final Protocol protocol;

	private final Profile profile;

	private ProtocolMedia(Protocol protocol, Profile profile) {
		this.protocol = protocol;
		this.profile = profile;
	}

	static MediaRules rules(Protocol protocol, Profile profile) {
		MediaObjection objection = new ProtocolMedia(protocol, profile)::objection;
		return (protocol == Protocol.ANTHROPIC) ? new MediaRules(objection, ANTHROPIC_BYTES, 100, 20)
				: new MediaRules(objection, 50 * MB, 1500, 1500);
	}

	private @Nullable String objection(Media file, Message.Role role) {
		if (!file.facts().genuine()) {
			return "its bytes are not of that type";
		}
		if (file.kind() == MediaKind.PDF && this.profile.has(Trait.NO_PDF)) {
			return "this provider takes no PDF";
		}
		if (file.type().equals("image/gif") && this.profile.has(Trait.NO_GIF)) {
			return "this provider takes no GIF";
		}
		if (file.address() != null) {
			return fetches(file.kind()) ? null
					: "this provider takes such a file only as bytes, and not by its address";
		}
		if (file.kind() != MediaKind.IMAGE) {
			return null;
		}
		if (this.protocol == Protocol.ANTHROPIC && file.facts().pixels() > ANTHROPIC_PIXELS) {
			return "this provider takes no image of over " + ANTHROPIC_PIXELS + " pixels a side";
		}
		long largest = encodedImage(role) / 4 * 3;
		return (file.size() > largest) ? "this provider takes no image of over " + Media.amount(largest) : null;
	}

	private boolean fetches(MediaKind kind) {
		if (this.profile.has(Trait.FETCHES_NOTHING)
				|| (this.protocol == Protocol.ANTHROPIC && this.profile.has(Trait.RESOLD_CLAUDE))) {
			return false;
		}
		return switch (this.protocol) {
			case RESPONSES -> true;
			case ANTHROPIC -> kind != MediaKind.TEXT;
			case CHAT_COMPLETIONS ->
				kind == MediaKind.IMAGE || (kind == MediaKind.PDF && this.profile.has(Trait.PDF_AS_DOCUMENT_URL));
		};
	}

	/** Return the most characters that an image may take in Base64. */
	private long encodedImage(Message.Role role) {
		if (this.protocol == Protocol.ANTHROPIC) {
			return this.profile.has(Trait.RESOLD_CLAUDE) ? 5 * MB : 10 * MB;
		}
		// This limit counts the start of the data address too.
		return (this.protocol == Protocol.RESPONSES && role == Message.Role.TOOL) ? 20 * MB - 32 : Long.MAX_VALUE;
	}

}
