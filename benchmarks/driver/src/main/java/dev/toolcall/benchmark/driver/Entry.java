package dev.toolcall.benchmark.driver;

import java.util.Locale;

import dev.toolcall.benchmark.harness.Mode;

/**
 * A library as it is set up in one JVM.
 *
 * @param library the library
 * @param mode how it is used
 * @param protocol what it speaks
 */
record Entry(Library library, Mode mode, String protocol) {

	/** The protocol that all contenders speak. */
	static final String COMMON_PROTOCOL = "chat-completions";

	@Override
	public String toString() {
		String name = this.library + " " + this.mode.name().toLowerCase(Locale.ROOT).replace('_', '-');
		return this.protocol.equals(COMMON_PROTOCOL) ? name : name + " " + this.protocol;
	}

}
