package dev.toolcall.model;

import dev.toolcall.Internal;
import org.jspecify.annotations.Nullable;

/**
 * What a provider has against one file.
 */
@Internal
@FunctionalInterface
public interface MediaObjection {

	/** Return why a file from a user or a tool is refused, or null if it is not. */
	@Nullable String against(Media file, Message.Role role);

}
