package dev.toolcall.concurrent;

import dev.toolcall.Internal;
import org.jspecify.annotations.Nullable;
import reactor.util.context.Context;
import reactor.util.context.ContextView;

/**
 * Carries the knowledge that an outsider's text was read, between a call and the runs and
 * calls that it starts: into them from above, and out of them from below.
 */
@Internal
public final class UntrustedMark {

	static final String KEY = "toolcall.untrusted";

	private final @Nullable UntrustedMark outer;

	private final boolean inherited;

	private volatile boolean raised;

	private UntrustedMark(@Nullable UntrustedMark outer, boolean inherited) {
		this.outer = outer;
		this.inherited = inherited || (outer != null && outer.isSet());
	}

	/**
	 * Return a mark for work that starts in a context.
	 * @param inherited whether whoever asked for the work had read such text
	 */
	public static UntrustedMark within(ContextView context, boolean inherited) {
		return new UntrustedMark(context.getOrDefault(KEY, null), inherited);
	}

	/** Return a context for the work that this one starts. */
	public Context putInto(Context context) {
		return context.put(KEY, this);
	}

	/** Say that this work has met such text, and so has all the work around it. */
	public void raise() {
		this.raised = true;
		if (this.outer != null) {
			this.outer.raise();
		}
	}

	/** Return whether this work itself has met such text. */
	public boolean isRaised() {
		return this.raised;
	}

	/** Return whether such text may have steered this work. */
	public boolean isSet() {
		return this.inherited || this.raised;
	}

}
