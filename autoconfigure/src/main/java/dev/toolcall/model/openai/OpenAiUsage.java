package dev.toolcall.model.openai;

import dev.toolcall.model.Usage;
import dev.toolcall.model.wire.JsonCursor;

/**
 * Reads the usage of either protocol, under all the names that servers give its counts.
 */
final class OpenAiUsage {

	private OpenAiUsage() {
	}

	static Usage read(JsonCursor json) {
		long input = 0;
		long output = 0;
		long cached = 0;
		long reasoning = 0;
		long total = 0;
		for (String field = json.firstField(); field != null; field = json.nextField()) {
			switch (field) {
				case "prompt_tokens", "input_tokens" -> input = Math.max(input, json.count());
				case "completion_tokens", "output_tokens" -> output = Math.max(output, json.count());
				case "prompt_tokens_details", "prompt_token_details", "input_tokens_details" ->
					cached = Math.max(cached, json.count("cached_tokens"));
				case "prompt_cache_hit_tokens", "cached_tokens", "num_cached_tokens", "cache_read_input_tokens" ->
					cached = Math.max(cached, json.count());
				case "completion_tokens_details", "output_tokens_details" ->
					reasoning = Math.max(reasoning, json.count("reasoning_tokens"));
				case "reasoning_tokens" -> reasoning = Math.max(reasoning, json.count());
				case "total_tokens" -> total = json.count();
				default -> json.skip();
			}
		}
		return reconcile(new Usage(input, output, cached, reasoning), total);
	}

	// Some servers count reasoning or cached tokens in the total alone.
	private static Usage reconcile(Usage parts, long total) {
		if (total == 0 || parts.inputTokens() == 0) {
			return parts;
		}
		long input = parts.inputTokens();
		long beside = Math.max(0, total - input - parts.outputTokens());
		if (beside == parts.cachedTokens() && beside != parts.reasoningTokens()) {
			input += beside;
			beside = 0;
		}
		long written = parts.outputTokens() + beside;
		long reasoning = Math.min(written, (parts.reasoningTokens() > 0) ? parts.reasoningTokens() : beside);
		Usage reported = new Usage(input, parts.outputTokens(), parts.cachedTokens(), reasoning);
		return (reported.totalTokens() == input + written) ? reported
				: new Usage(input, written, parts.cachedTokens(), reasoning);
	}

}
