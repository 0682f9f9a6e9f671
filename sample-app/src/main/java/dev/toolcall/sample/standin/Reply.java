package dev.toolcall.sample.standin;

import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/**
 * What the stand-in says next: some text, or some calls.
 */
record Reply(String text, List<Call> calls) {

	static Reply say(String text) {
		return new Reply(text, List.of());
	}

	static Reply call(String name, Map<String, Object> arguments) {
		return calls(new Call(name, arguments));
	}

	static Reply calls(Call... calls) {
		return new Reply("", List.of(calls));
	}

	record Call(String name, Map<String, Object> arguments) {

		Call {
			arguments = new TreeMap<>(arguments);
		}

	}

}
