package dev.toolcall.support;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;

import tools.jackson.core.JacksonException;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/**
 * What the real providers refuse in a request, from their documents and error reports. It
 * uses nothing of the product's, so that a wrong profile shows. A server that is none of
 * the known ones is a self-hosted model with a strict chat template.
 */
public final class ProviderRules {

	public static final String SELF_HOSTED = "vllm";

	public static final List<String> PROVIDERS = List.of("openai", "azure", "anthropic", "gemini", "vertex", "bedrock",
			"mistral", "deepseek", "groq", "openrouter", "ollama", SELF_HOSTED);

	private static final Map<String, String> DOMAINS = Map.of("api.openai.com", "openai", "openai.azure.com", "azure",
			"api.anthropic.com", "anthropic", "generativelanguage.googleapis.com", "gemini", "api.mistral.ai",
			"mistral", "api.deepseek.com", "deepseek", "api.groq.com", "groq", "openrouter.ai", "openrouter",
			"api.cloudflare.com", "cloudflare");

	private final List<String> refusals = new ArrayList<>();

	private final String provider;

	private final JsonNode body;

	private ProviderRules(String provider, JsonNode body) {
		this.provider = provider;
		this.body = body;
	}

	public static String providerAt(String host) {
		return DOMAINS.keySet().stream().filter(host::endsWith).map(DOMAINS::get).findFirst().orElse(SELF_HOSTED);
	}

	/** Why a provider would refuse a request, or lose a part of it. */
	public static List<String> refusals(String provider, String target, JsonNode body) {
		ProviderRules rules = new ProviderRules(provider, body);
		rules.refuse(body.has("tools") ? body.get("tools").isEmpty()
				: body.has("tool_choice") || body.has("parallel_tool_calls"), "tool fields need tools");
		if (target.contains("/messages")) {
			rules.messages();
		}
		else if (target.contains("/responses")) {
			rules.responses();
		}
		else {
			rules.chatCompletions();
		}
		return rules.refusals;
	}

	private void chatCompletions() {
		this.body.path("tools").forEach((tool) -> openAiTool(tool.path("function")));
		refuse(is("openai", "azure") && this.body.path("tools").size() > 128, "over 128 tools");
		refuse(this.body.has("stream_options") && (is("mistral") || !this.body.has("stream")), "stream_options");
		StringBuilder roles = new StringBuilder();
		Set<String> unanswered = new HashSet<>();
		for (JsonNode message : this.body.path("messages")) {
			String role = text(message, "role");
			roles.append(role.charAt(0));
			refuse(role.equals("tool") ? !unanswered.remove(text(message, "tool_call_id")) : !unanswered.isEmpty(),
					"calls and results do not pair up");
			if (role.equals("assistant")) {
				chatReply(message, unanswered);
			}
		}
		refuse(!unanswered.isEmpty(), "a call has no result");
		template(roles.toString());
	}

	private void chatReply(JsonNode message, Set<String> unanswered) {
		JsonNode calls = message.path("tool_calls");
		refuse(!message.hasNonNull("content") && (calls.isEmpty() || is("cloudflare")), "content is null");
		refuse(is("deepseek") && !message.has("reasoning_content"), "reasoning_content is missing");
		refuse(is("groq", "mistral") && message.has("reasoning_content"), "reasoning_content is unknown");
		refuse(is("gemini", "vertex") && !calls.isEmpty()
				&& text(calls.at("/0/extra_content/google"), "thought_signature").isEmpty(), "no thought signature");
		for (JsonNode call : calls) {
			String id = text(call, "id");
			refuse(!unanswered.add(id)
					|| !id.matches(is("mistral") ? "[a-zA-Z0-9]{9}" : is("openai", "azure") ? ".{1,40}" : ".+"),
					"call id " + id);
			openAiCall(call.path("function"));
		}
	}

	private void responses() {
		this.body.path("tools").forEach((tool) -> {
			refuse(!tool.has("strict"), "a tool that does not say is made strict");
			openAiTool(tool);
		});
		StringBuilder roles = new StringBuilder(this.body.has("instructions") ? "s" : "");
		Set<String> unanswered = new HashSet<>();
		String last = "";
		for (JsonNode item : this.body.path("input")) {
			String type = text(item, "type");
			char role = item.has("role") ? text(item, "role").charAt(0)
					: type.equals("function_call_output") ? 't' : 'a';
			refuse(last.equals("reasoning") && role != 'a', "reasoning without the item that followed it");
			refuse(type.equals("reasoning") && !item.hasNonNull("encrypted_content") && item.path("content").isEmpty(),
					"reasoning that was not stored");
			refuse(role == 't' && !unanswered.remove(text(item, "call_id")), "a result has no call");
			if (type.equals("function_call")) {
				refuse(!unanswered.add(text(item, "call_id")) || !text(item, "call_id").matches(".{1,64}"), "call id");
				openAiCall(item);
			}
			roles.append(role);
			last = type;
		}
		refuse(!unanswered.isEmpty(), "a call has no result");
		// The items of one reply become one message.
		template(roles.toString().replaceAll("a+", "a"));
	}

	private void template(String roles) {
		refuse(!is("openai", "azure")
				&& (roles.lastIndexOf('s') > 0 || Pattern.compile("uu|tu|aa|^s?a").matcher(roles).find()),
				"the chat template refuses the roles " + roles);
	}

	private void openAiCall(JsonNode call) {
		refuse(!text(call, "name").matches(is("openai", "azure") ? "[\\w-]{1,64}" : ".+"), "a call's name");
		refuse(!isObject(text(call, "arguments")), "arguments are no object");
	}

	private void openAiTool(JsonNode tool) {
		refuse(!text(tool, "name").matches("[\\w-]{1,64}"), "a tool's name");
		SchemaRules schema = new SchemaRules(tool.path("parameters")).everywhere();
		if (tool.path("strict").asBoolean(false)) {
			schema.openAiStrict();
		}
		if (is("ollama", SELF_HOSTED)) {
			schema.noNeedlessReferences();
		}
		if (is("openrouter", "anthropic")) {
			schema.anthropic();
		}
		schema.refusals().forEach((refusal) -> refuse(true, text(tool, "name") + ": " + refusal));
	}

	private void messages() {
		anthropicTools();
		refuse(!this.body.has("max_tokens"), "max_tokens is missing");
		Set<String> ids = new HashSet<>();
		Set<String> unanswered = new HashSet<>();
		String last = "";
		for (JsonNode turn : this.body.path("messages")) {
			refuse(text(turn, "role").equals(last) || turn.path("content").isEmpty(),
					"a turn is empty or repeats a role");
			last = text(turn, "role");
			for (JsonNode block : turn.path("content")) {
				String type = text(block, "type");
				refuse(type.equals("text") && text(block, "text").isBlank(), "an empty text block");
				refuse(type.equals("thinking") && !block.has("signature"), "thinking with no signature");
				refuse(type.equals("tool_result") ? !unanswered.remove(text(block, "tool_use_id"))
						: last.equals("user") && !unanswered.isEmpty(), "results must come first, and pair up");
				if (type.equals("tool_use")) {
					refuse(!ids.add(text(block, "id")) || !text(block, "id").matches("[\\w-]+"), "call id");
					refuse(!block.path("input").isObject(), "input is no object");
					unanswered.add(text(block, "id"));
				}
			}
		}
		refuse(!unanswered.isEmpty(), "a call has no result");
	}

	private void anthropicTools() {
		List<SchemaRules> strict = new ArrayList<>();
		for (JsonNode tool : this.body.path("tools")) {
			refuse(!text(tool, "name").matches("[\\w-]{1,128}"), "a tool's name");
			SchemaRules schema = new SchemaRules(tool.path("input_schema")).everywhere().anthropic();
			if (tool.path("strict").asBoolean(false)) {
				strict.add(schema.anthropicStrict());
			}
			schema.refusals().forEach((refusal) -> refuse(true, text(tool, "name") + ": " + refusal));
		}
		refuse(strict.size() > 20 || strict.stream().mapToLong(SchemaRules::optional).sum() > 24
				|| strict.stream().mapToLong(SchemaRules::unions).sum() > 16, "past the limits of strict mode");
	}

	private static boolean isObject(String arguments) {
		try {
			return JsonMapper.shared().readTree(arguments).isObject();
		}
		catch (JacksonException ex) {
			return false;
		}
	}

	private static String text(JsonNode node, String field) {
		return node.path(field).asString("");
	}

	private boolean is(String... providers) {
		return List.of(providers).contains(this.provider);
	}

	private void refuse(boolean broken, String rule) {
		if (broken) {
			this.refusals.add(this.provider + ": " + rule);
		}
	}

}
