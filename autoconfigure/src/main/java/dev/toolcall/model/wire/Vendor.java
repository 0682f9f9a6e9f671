package dev.toolcall.model.wire;

import java.util.Arrays;
import java.util.List;

import dev.toolcall.Internal;

/**
 * The hosts whose rules for a request must be known before it is sent. A reply is always
 * read by its shape, never by its vendor.
 */
@Internal
public enum Vendor {

	OPENAI("openai", "api.openai.com"),

	AZURE_OPENAI("azure.ai.openai", "openai.azure.com", "openai.azure.us", "cognitiveservices.azure.com"),

	AZURE_FOUNDRY("azure.ai.inference", "ai.azure.com"),

	ANTHROPIC("anthropic", "api.anthropic.com"),

	GEMINI("gcp.gemini", "generativelanguage.googleapis.com"),

	MISTRAL("mistral_ai", "mistral.ai"),

	DEEPSEEK("deepseek", "api.deepseek.com"),

	OTHER("");

	private final String label;

	@SuppressWarnings("ImmutableEnumChecker")
	private final List<String> domains;

	Vendor(String label, String... domains) {
		this.label = label;
		this.domains = List.of(domains);
	}

	public static Vendor of(String host) {
		return Arrays.stream(values())
			.filter((vendor) -> vendor.domains.stream().anyMatch((domain) -> ("." + host).endsWith("." + domain)))
			.findFirst()
			.orElse(OTHER);
	}

	/** Return the name that OpenTelemetry gives this provider, or an empty text. */
	public String label() {
		return this.label;
	}

	public boolean servesOpenAiModels() {
		return this == OPENAI || this == AZURE_OPENAI;
	}

}
