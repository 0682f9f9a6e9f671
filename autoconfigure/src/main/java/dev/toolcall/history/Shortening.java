package dev.toolcall.history;

import dev.toolcall.Internal;

/**
 * How a prompt falls short of the window. It is in the Reactor context of the request
 * that sends the prompt, for those who observe it.
 *
 * @param leftOut how many messages are not sent
 * @param shortened how many are sent as a note or in part
 * @param summarized whether a summary is sent
 */
@Internal
public record Shortening(int leftOut, int shortened, boolean summarized) {

	public boolean isAny() {
		return this.leftOut > 0 || this.shortened > 0 || this.summarized;
	}

}
