package dev.toolcall.tool;

import dev.toolcall.Internal;

/**
 * A filter that hides tools until the model asks for them. Outside a run nothing would
 * remember that it asked, so the {@link ToolGate} leaves these out there.
 */
@Internal
public interface RunFilter extends ToolFilter {

}
