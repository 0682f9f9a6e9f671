package dev.toolcall.conversation;

import dev.toolcall.Internal;
import dev.toolcall.conversation.ConversationException.Reason;
import org.jspecify.annotations.Nullable;
import reactor.util.context.ContextView;

/**
 * Who a caller is, as far as stored things are concerned.
 */
@Internal
public final class Identity {

	/** A principal whom the application's resolver did not name. */
	static final Identity UNNAMED = new Identity(null);

	private final @Nullable String name;

	Identity(@Nullable String name) {
		this.name = name;
	}

	/** Return the identity that {@link Callers} settled for some work, or else nobody. */
	public static Identity of(ContextView context) {
		return context.hasKey(Identity.class) ? context.get(Identity.class) : new Identity(null);
	}

	/** Return the name, or null if nobody is signed in or they have none. */
	public @Nullable String nameIfAny() {
		return this.name;
	}

	/**
	 * Return the name to store things under, or null if nobody is signed in.
	 * @throws ConversationException if someone is signed in, and has no name
	 */
	public @Nullable String name() {
		if (this == UNNAMED) {
			throw new ConversationException(Reason.CONFIGURATION,
					"A principal is signed in, and the application's CallerResolver gave no name for them. All such "
							+ "users would share their conversations, so none is opened or stored. "
							+ "Have the resolver name everyone who is signed in.",
					null);
		}
		return this.name;
	}

}
