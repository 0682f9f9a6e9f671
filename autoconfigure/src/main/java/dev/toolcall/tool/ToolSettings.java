package dev.toolcall.tool;

import java.time.Duration;

import dev.toolcall.Internal;
import dev.toolcall.model.MediaLimits;

/**
 * How calls are run.
 *
 * @param timeout how long a call may take, unless its tool says otherwise
 * @param retries how often an idempotent tool is tried again
 * @param parallel whether the calls of one reply may overlap
 * @param maxResultBytes the most that the model is sent of one result
 * @param includeErrorMessage whether the model sees any exception's message
 * @param refuseAfterUntrusted whether a call that follows untrusted text is refused, and
 * not put to a person
 * @param media the limits on files
 */
@Internal
public record ToolSettings(Duration timeout, int retries, boolean parallel, long maxResultBytes,
		boolean includeErrorMessage, boolean refuseAfterUntrusted, MediaLimits media) {

	static final ToolSettings DEFAULTS = new ToolSettings(Duration.ofSeconds(30), 2, true, 100 * 1024, false, false,
			MediaLimits.DEFAULTS);

}
