package dev.toolcall.model;

import dev.toolcall.Internal;
import reactor.util.context.Context;
import reactor.util.context.ContextView;

/**
 * Tells whoever sent a request that a test's script took it. A script has one step for
 * each request, so nothing that gives a real model a second chance may apply to it. The
 * mark travels in the Reactor context, and so through whatever wraps the model.
 */
@Internal
public final class ScriptMark {

	/** How a script describes itself, for what must be known before any request. */
	public static final ModelInfo INFO = new ModelInfo("scripted", "scripted", null);

	private volatile boolean set;

	/** Return the mark of the request that is subscribed to with this context. */
	public static ScriptMark in(ContextView context) {
		return context.<ScriptMark>getOrEmpty(ScriptMark.class).orElseGet(ScriptMark::new);
	}

	/** Return the context to send the request with. */
	public Context addTo(Context context) {
		return context.put(ScriptMark.class, this);
	}

	public void set() {
		this.set = true;
	}

	public boolean isSet() {
		return this.set;
	}

}
