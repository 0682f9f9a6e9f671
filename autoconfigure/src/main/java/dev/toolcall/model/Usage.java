package dev.toolcall.model;

/**
 * Tokens spent, counted the same way on every protocol.
 *
 * @param inputTokens all the tokens of the prompt, cached ones included
 * @param outputTokens all the tokens written, those of reasoning included
 * @param cachedTokens the input tokens that were read from the provider's cache
 * @param reasoningTokens the tokens spent on reasoning
 */
public record Usage(long inputTokens, long outputTokens, long cachedTokens, long reasoningTokens) {

	/** No tokens, or none reported. */
	public static final Usage NONE = new Usage(0, 0, 0, 0);

	/** Return the input and output tokens together. */
	public long totalTokens() {
		return this.inputTokens + this.outputTokens;
	}

	/**
	 * Add two counts.
	 * @param other the count to add
	 * @return the sum
	 */
	public Usage plus(Usage other) {
		return new Usage(this.inputTokens + other.inputTokens, this.outputTokens + other.outputTokens,
				this.cachedTokens + other.cachedTokens, this.reasoningTokens + other.reasoningTokens);
	}

}
