package dev.toolcall.model.provider;

import java.util.List;
import java.util.regex.Pattern;

import dev.toolcall.Internal;
import org.jspecify.annotations.Nullable;

/**
 * The providers that are known.
 */
@Internal
public final class Profiles {

	/** Any other server, which gets what the least forgiving of them take. */
	public static final Profile OTHER = new Profile("", "");

	public static final Profile OPENAI = new Profile("openai", "openai", Trait.OPENAI_STRICT, Trait.READS_REFERENCES,
			Trait.PLAIN_CALL_NAMES, Trait.ANY_ROLE_ORDER, Trait.ENCRYPTED_REASONING_UNASKED)
		.hosts("api\\.openai\\.com")
		.origin("https://api.openai.com")
		.path("/v1")
		.protocol("RESPONSES")
		.model("gpt-5.6-luna")
		.keyVariable("OPENAI_API_KEY")
		.callIds((id) -> id.length() <= 40);

	public static final Profile ANTHROPIC = new Profile("anthropic", "anthropic", Trait.ANTHROPIC_STRICT,
			Trait.READS_REFERENCES, Trait.PLAIN_PARAMETER_NAMES)
		.hosts("api\\.anthropic\\.com")
		.origin("https://api.anthropic.com")
		.path("/v1")
		.protocol("ANTHROPIC")
		.keyVariable("ANTHROPIC_API_KEY");

	private static final List<Profile> ALL = List.of(OPENAI,
			new Profile("azure", "azure.ai.openai", Trait.OPENAI_STRICT, Trait.READS_REFERENCES, Trait.PLAIN_CALL_NAMES,
					Trait.ANY_ROLE_ORDER, Trait.API_KEY_HEADER)
				.hosts("openai\\.azure\\.(com|us)|cognitiveservices\\.azure\\.com")
				.path("/openai/v1")
				.callIds((id) -> id.length() <= 40),
			// Foundry serves other makers' models too.
			new Profile("azure", "azure.ai.inference", Trait.API_KEY_HEADER).hosts("ai\\.azure\\.com")
				.path("/openai/v1")
				.messagesPath("/anthropic/v1"),
			ANTHROPIC,
			new Profile("gemini", "gcp.gemini", Trait.SIGNATURE_ON_CALLS, Trait.PDF_AS_IMAGE_URL)
				.hosts("generativelanguage\\.googleapis\\.com")
				.origin("https://generativelanguage.googleapis.com")
				.path("/v1beta/openai"),
			new Profile("vertex", "gcp.vertex_ai", Trait.SIGNATURE_ON_CALLS, Trait.PDF_AS_IMAGE_URL,
					Trait.RESOLD_CLAUDE)
				.hosts("([a-z0-9-]+-)?aiplatform\\.googleapis\\.com"),
			new Profile("bedrock", "aws.bedrock", Trait.RESOLD_CLAUDE)
				.hosts("bedrock-runtime(-fips)?\\.[a-z0-9-]+\\.amazonaws\\.com")
				.path("/openai/v1")
				.messagesPath("/anthropic/v1")
				.protocol("ANTHROPIC"),
			new Profile("mistral", "mistral_ai", Trait.USAGE_UNASKED, Trait.THINKING_PARTS, Trait.PDF_AS_DOCUMENT_URL)
				.hosts("mistral\\.ai")
				.origin("https://api.mistral.ai")
				.path("/v1")
				.callIds(Pattern.compile("[a-zA-Z0-9]{9}").asMatchPredicate()),
			new Profile("deepseek", "deepseek", Trait.REASONING_ON_EVERY_REPLY, Trait.NO_PDF)
				.hosts("api\\.deepseek\\.com")
				.origin("https://api.deepseek.com")
				.messagesPath("/anthropic/v1"),
			new Profile("groq", "groq", Trait.NO_PDF).hosts("api\\.groq\\.com")
				.origin("https://api.groq.com")
				.path("/openai/v1"),
			// It passes a schema on to whoever serves the model, Anthropic among them.
			new Profile("openrouter", "openrouter", Trait.PLAIN_PARAMETER_NAMES).hosts("openrouter\\.ai")
				.origin("https://openrouter.ai")
				.path("/api/v1"),
			new Profile("ollama", "ollama", Trait.NO_PDF, Trait.NO_GIF, Trait.FETCHES_NOTHING)
				.origin("http://localhost:11434")
				.path("/v1"),
			new Profile("vllm", "vllm", Trait.NO_PDF).origin("http://localhost:8000").path("/v1"),
			new Profile("", "", Trait.NO_NULL_CONTENT).hosts("api\\.cloudflare\\.com"));

	private Profiles() {
	}

	/** Return the names that choose a profile. */
	public static List<String> names() {
		return ALL.stream().map(Profile::name).filter((name) -> !name.isEmpty()).distinct().toList();
	}

	/** Return the profile of that name, or null if there is none. */
	public static @Nullable Profile named(String name) {
		return ALL.stream().filter((profile) -> profile.name().equalsIgnoreCase(name)).findFirst().orElse(null);
	}

	/** Return the profile of whoever runs a host, which is given in lower case. */
	public static Profile at(String host) {
		return ALL.stream().filter((profile) -> profile.isAt(host)).findFirst().orElse(OTHER);
	}

}
