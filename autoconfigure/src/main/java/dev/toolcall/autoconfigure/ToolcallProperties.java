package dev.toolcall.autoconfigure;

import java.time.Duration;
import java.util.Map;

import dev.toolcall.model.MediaLimits;
import org.jspecify.annotations.Nullable;

import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.boot.context.properties.bind.DefaultValue;
import org.springframework.util.unit.DataSize;

/**
 * Settings for runs and tools.
 *
 * @param enabled Whether to set toolcall up.
 * @param systemPrompt System prompt of conversations that have none of their own.
 * @param systemPromptFile File that holds the system prompt, in UTF-8 or UTF-16: a path,
 * or a location such as classpath:desk.md.
 * @param maxTurns Most replies that one run may get from the model, besides summaries.
 * @param maxTotalTokens Tokens after which a run sends no further request.
 * @param timeout Longest time that one run may take.
 * @param context How prompts are fitted to the model.
 * @param media Limits on images and other files.
 * @param tools How tools are run.
 */
@ConfigurationProperties("toolcall")
record ToolcallProperties(@DefaultValue("true") boolean enabled, @Nullable String systemPrompt,
		@Nullable String systemPromptFile, @DefaultValue("10") int maxTurns, @Nullable Long maxTotalTokens,
		@DefaultValue("15m") Duration timeout, @DefaultValue Context context, @DefaultValue Files media,
		@DefaultValue Tools tools) {

	ToolcallProperties {
		PropertyChecks.atLeast("toolcall.max-turns", maxTurns, 1);
		PropertyChecks.atLeast("toolcall.max-total-tokens", maxTotalTokens, 1);
		PropertyChecks.positive("toolcall.timeout", timeout);
	}

	/**
	 * How prompts are fitted to the model.
	 *
	 * @param maxTokens Most tokens of one prompt, with its tools. By default as many as
	 * the model takes.
	 * @param summarize Whether a summary by the model stands in for what a prompt leaves
	 * out.
	 */
	public record Context(@Nullable Long maxTokens, @DefaultValue("false") boolean summarize) {

		public Context {
			PropertyChecks.atLeast("toolcall.context.max-tokens", maxTokens, 1);
		}

	}

	/**
	 * Limits on images and other files.
	 *
	 * @param maxSize Largest file that a user or a tool may give.
	 * @param maxRequestSize Most that the files of one request may take together. By
	 * default 32MB, or the size of the largest file if that is more.
	 */
	public record Files(@DefaultValue("20MB") DataSize maxSize, @Nullable DataSize maxRequestSize) {

		public Files {
			PropertyChecks.atLeast("toolcall.media.max-size", maxSize.toBytes(), 1);
			PropertyChecks.atLeast("toolcall.media.max-request-size",
					(maxRequestSize != null) ? maxRequestSize.toBytes() : null, 1);
		}

		MediaLimits limits() {
			return new MediaLimits(this.maxSize.toBytes(), (this.maxRequestSize != null) ? this.maxRequestSize.toBytes()
					: Math.max(this.maxSize.toBytes(), MediaLimits.DEFAULTS.maxRequestSize()));
		}

	}

	/**
	 * How tools are run.
	 *
	 * @param timeout Longest time that one call may take, unless its tool says otherwise.
	 * @param retries How often an idempotent tool is tried again after it fails.
	 * @param parallel Whether the calls of one reply run at the same time.
	 * @param maxConcurrency Most blocking tools that run at once. By default 200, or any
	 * number on virtual threads.
	 * @param maxResultSize Most that the model is sent of one result.
	 * @param includeErrorMessage Whether the model sees the message of any exception, and
	 * not only that of a ToolException.
	 * @param afterUntrusted What becomes of a call to a tool that is not read-only, once
	 * the model has read untrusted text.
	 * @param overrides Changes to single tools, by name.
	 */
	public record Tools(@DefaultValue("30s") Duration timeout, @DefaultValue("2") int retries,
			@DefaultValue("true") boolean parallel, @Nullable Integer maxConcurrency,
			@DefaultValue("100KB") DataSize maxResultSize, @DefaultValue("false") boolean includeErrorMessage,
			@DefaultValue("approve") AfterUntrusted afterUntrusted, @DefaultValue Map<String, ToolOverride> overrides) {

		public Tools {
			PropertyChecks.positive("toolcall.tools.timeout", timeout);
			PropertyChecks.atLeast("toolcall.tools.retries", retries, 0);
			PropertyChecks.atLeast("toolcall.tools.max-concurrency", maxConcurrency, 1);
			PropertyChecks.atLeast("toolcall.tools.max-result-size", maxResultSize.toBytes(), 1);
			overrides.forEach((name, override) -> PropertyChecks
				.positive("toolcall.tools.overrides." + name + ".timeout", override.timeout()));
		}

	}

	/**
	 * What becomes of a call with an effect, once the model has read untrusted text.
	 */
	public enum AfterUntrusted {

		/** It waits for approval. */
		APPROVE,

		/** It is refused, as suits a job with no person. */
		REFUSE

	}

	/**
	 * Changes to one tool.
	 *
	 * @param description What the model is told that the tool does.
	 * @param enabled Whether the tool is on offer.
	 * @param timeout Longest time that one call may take.
	 * @param approval Whether each call waits for a person.
	 * @param readOnly Whether the tool changes nothing, and sends nothing outside.
	 * @param untrusted Whether its results hold text that an outsider wrote.
	 * @param reviewer Who may approve its calls, as a Spring Security expression.
	 * @param reviewWhen Which calls need a review, as an expression on their arguments.
	 */
	public record ToolOverride(@Nullable String description, @Nullable Boolean enabled, @Nullable Duration timeout,
			@Nullable Boolean approval, @Nullable Boolean readOnly, @Nullable Boolean untrusted,
			@Nullable String reviewer, @Nullable String reviewWhen) {
	}

}
