package dev.toolcall.history;

import dev.toolcall.Internal;

/**
 * Where a prompt is cut, as positions in the log.
 *
 * @param from the exchanges before this are left out
 * @param noted notes stand for the results before this
 */
@Internal
public record Cut(int from, int noted) {

	public static final Cut NONE = new Cut(0, 0);

}
