package dev.toolcall.model;

/**
 * Tokens spent, counted the same way on every protocol.
 *
 * @param inputTokens all the tokens of the prompt, cached ones included
 * @param outputTokens the tokens written, as the provider reported them. Reasoning that
 * it reported beside them is added, unless it outnumbers them and so is plainly no part
 * @param cachedTokens the input tokens that were read from the provider's cache
 * @param reasoningTokens the tokens spent on reasoning
 */
public record Usage(long inputTokens, long outputTokens, long cachedTokens, long reasoningTokens) {

	/** No tokens, or none reported. */
	public static final Usage NONE = new Usage(0, 0, 0, 0);

	/** Return all the tokens: input, output, and any reasoning beside the output. */
	public long totalTokens() {
		long beside = (this.reasoningTokens > this.outputTokens) ? this.reasoningTokens : 0;
		return this.inputTokens + this.outputTokens + beside;
	}

	/**
	 * Add two counts.
	 * @param other the count to add
	 * @return the sum, whose total is that of both
	 */
	public Usage plus(Usage other) {
		long total = totalTokens() + other.totalTokens();
		Usage sum = new Usage(this.inputTokens + other.inputTokens, this.outputTokens + other.outputTokens,
				this.cachedTokens + other.cachedTokens, this.reasoningTokens + other.reasoningTokens);
		return (sum.totalTokens() == total) ? sum
				: new Usage(sum.inputTokens, total - sum.inputTokens, sum.cachedTokens, sum.reasoningTokens);
	}

}
