package dev.toolcall.model.anthropic;

import dev.toolcall.model.Usage;
import dev.toolcall.model.wire.JsonCursor;

/**
 * The usage of one Messages reply. A stream's later counts replace its earlier ones.
 */
final class AnthropicUsage {

	private long uncached;

	private long cacheReads;

	private long cacheWrites;

	private long output;

	private long thinking;

	/** All the server's passes, of which the other counts leave some out. */
	private Usage passes = Usage.NONE;

	Usage read(JsonCursor json) {
		update(json);
		Usage stated = stated();
		return (this.passes.totalTokens() <= stated.totalTokens()) ? stated : new Usage(this.passes.inputTokens(),
				this.passes.outputTokens(), this.passes.cachedTokens(), this.thinking);
	}

	private void update(JsonCursor json) {
		for (String field = json.firstField(); field != null; field = json.nextField()) {
			switch (json.isNull() ? "" : field) {
				case "input_tokens" -> this.uncached = json.count();
				case "cache_read_input_tokens" -> this.cacheReads = json.count();
				case "cache_creation_input_tokens" -> this.cacheWrites = json.count();
				case "output_tokens" -> this.output = json.count();
				case "output_tokens_details" -> this.thinking = json.count("thinking_tokens");
				case "iterations" -> this.passes = sum(json);
				default -> json.skip();
			}
		}
	}

	private static Usage sum(JsonCursor json) {
		Usage sum = Usage.NONE;
		for (boolean more = json.first(); more; more = json.next()) {
			sum = sum.plus(new AnthropicUsage().read(json));
		}
		return sum;
	}

	private Usage stated() {
		return new Usage(this.uncached + this.cacheReads + this.cacheWrites, this.output, this.cacheReads,
				this.thinking);
	}

}
