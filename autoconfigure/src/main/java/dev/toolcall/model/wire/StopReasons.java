package dev.toolcall.model.wire;

import java.util.Locale;

import dev.toolcall.Internal;
import dev.toolcall.model.ModelReply.Finish;

/**
 * Providers' words for why a reply ended. Gateways pass one protocol's words on in
 * another, so there is one list.
 */
@Internal
public final class StopReasons {

	private StopReasons() {
	}

	public static Finish finish(String reason) {
		return switch (word(reason)) {
			case "length", "max_tokens", "max_output_tokens", "model_length", "model_context_window_exceeded",
					"pause_turn", "incomplete" ->
				Finish.TRUNCATED;
			case "content_filter", "refusal", "safety", "prohibited_content", "recitation", "sensitive", "blocklist",
					"spii", "content_filtered", "guardrail_intervened" ->
				Finish.REFUSED;
			default -> Finish.COMPLETE;
		};
	}

	/** Return whether the server goes on with a reply when it is sent what came. */
	public static boolean isPause(String reason) {
		return word(reason).equals("pause_turn");
	}

	/**
	 * Tell whether the server gave a reply up, or has not finished it.
	 * @param reason a finish reason or a status
	 * @return whether what came is no reply
	 */
	public static boolean isFailure(String reason) {
		return switch (word(reason)) {
			case "error", "abort", "network_error", "insufficient_system_resource", "failed", "cancelled", "queued",
					"in_progress", "function_call_filter", "malformed_function_call" ->
				true;
			default -> false;
		};
	}

	/** A detail may follow, as in "content_filter: RECITATION". */
	private static String word(String reason) {
		int colon = reason.indexOf(':');
		return ((colon < 0) ? reason : reason.substring(0, colon)).toLowerCase(Locale.ROOT);
	}

}
