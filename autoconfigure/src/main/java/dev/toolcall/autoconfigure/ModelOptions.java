package dev.toolcall.autoconfigure;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

import dev.toolcall.model.wire.Json;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.MissingNode;
import tools.jackson.databind.node.ObjectNode;

import org.springframework.boot.context.properties.bind.PlaceholdersResolver;
import org.springframework.boot.context.properties.bind.PropertySourcesPlaceholdersResolver;
import org.springframework.boot.context.properties.source.ConfigurationProperty;
import org.springframework.boot.context.properties.source.ConfigurationPropertyName;
import org.springframework.boot.context.properties.source.ConfigurationPropertyName.Form;
import org.springframework.boot.context.properties.source.ConfigurationPropertySource;
import org.springframework.boot.context.properties.source.ConfigurationPropertySources;
import org.springframework.boot.context.properties.source.IterableConfigurationPropertySource;
import org.springframework.core.env.EnumerablePropertySource;
import org.springframework.core.env.Environment;
import org.springframework.core.env.SystemEnvironmentPropertySource;

/**
 * Binds a model's {@code options} as JSON. Spring's binder cannot: it turns lists into
 * maps, and forgets whether a value came from a format that has types.
 */
final class ModelOptions {

	private static final Pattern TYPED_SOURCE = Pattern.compile("\\.ya?ml|application\\.json");

	/** Fields that hold text even when it looks like a number. */
	private static final Set<String> TEXT_FIELDS = Set.of("user", "stop", "stop_sequences", "metadata",
			"prompt_cache_key", "safety_identifier");

	private ModelOptions() {
	}

	static JsonNode bind(Environment environment, ConfigurationPropertyName root) {
		PlaceholdersResolver placeholders = new PropertySourcesPlaceholdersResolver(environment);
		List<ConfigurationPropertySource> sources = new ArrayList<>();
		ConfigurationPropertySources.get(environment).forEach((source) -> sources.add(0, source));
		ObjectNode options = Json.object();
		for (ConfigurationPropertySource source : sources) {
			if (source instanceof IterableConfigurationPropertySource names) {
				Json.merge(options, read(names, root, placeholders));
			}
		}
		options.forEach(ModelOptions::removeEmpty);
		return options;
	}

	/**
	 * Spring reads an empty list, map and text alike. At the top it is a null, which also
	 * removes a default of ours; below, it is marked as missing, to be left out.
	 */
	private static JsonNode empty(List<String> path) {
		if (path.size() == 1) {
			return Json.tree(null);
		}
		boolean item = path.get(path.size() - 1).chars().allMatch(Character::isDigit);
		return item ? Json.string("") : MissingNode.getInstance();
	}

	private static void removeEmpty(JsonNode node) {
		if (node instanceof ObjectNode object) {
			object.removeIf(JsonNode::isMissingNode);
		}
		node.forEach(ModelOptions::removeEmpty);
	}

	private static JsonNode read(IterableConfigurationPropertySource source, ConfigurationPropertyName root,
			PlaceholdersResolver placeholders) {
		ObjectNode options = Json.object();
		source.stream().filter(root::isAncestorOf).forEach((name) -> {
			ConfigurationProperty property = source.getConfigurationProperty(name);
			if (property != null) {
				List<String> path = path(root, name,
						source.getUnderlyingSource() instanceof SystemEnvironmentPropertySource);
				Object value = Objects.requireNonNullElse(placeholders.resolvePlaceholders(property.getValue()), "");
				boolean meant = isTyped(source, root) && value.toString().equals(property.getValue().toString());
				put(options, path, value.toString().isEmpty() ? empty(path)
						: toJson(value, meant, TEXT_FIELDS.contains(path.get(0))), name);
			}
		});
		options.properties().forEach((field) -> field.setValue(withLists(field.getValue())));
		return options;
	}

	private static List<String> path(ConfigurationPropertyName root, ConfigurationPropertyName name, boolean variable) {
		List<String> path = new ArrayList<>();
		for (int i = root.getNumberOfElements(); i < name.getNumberOfElements(); i++) {
			String element = name.getElement(i, Form.ORIGINAL);
			if (variable && !path.isEmpty() && !name.isNumericIndex(i)) {
				// TOOLCALL_OPTIONS_MAX_TOKENS means max_tokens;
				// nested values go in as JSON.
				element = path.remove(path.size() - 1) + "_" + element;
			}
			path.add(path.isEmpty() ? element.replace('-', '_') : element);
		}
		return path;
	}

	private static boolean isTyped(ConfigurationPropertySource source, ConfigurationPropertyName root) {
		return source.getUnderlyingSource() instanceof EnumerablePropertySource<?> properties
				&& (TYPED_SOURCE.matcher(properties.getName()).find() || Arrays.stream(properties.getPropertyNames())
					.filter((name) -> root.isAncestorOf(ConfigurationPropertyName.adapt(name, '.')))
					.map(properties::getProperty)
					.anyMatch((value) -> value instanceof Number || value instanceof Boolean));
	}

	private static JsonNode toJson(Object value, boolean meant, boolean textField) {
		if (!(value instanceof CharSequence)) {
			return Json.tree(value);
		}
		String text = value.toString();
		JsonNode parsed = meant ? MissingNode.getInstance() : Json.parse(text);
		boolean literal = parsed.isMissingNode() || (textField && !parsed.isContainer() && !parsed.isString());
		return literal ? Json.string(text) : parsed;
	}

	private static void put(ObjectNode options, List<String> path, JsonNode value, ConfigurationPropertyName name) {
		JsonNode parent = options;
		for (String step : path.subList(0, path.size() - 1)) {
			if (parent instanceof ObjectNode object) {
				parent = object.has(step) ? object.get(step) : object.putObject(step);
			}
		}
		String last = path.get(path.size() - 1);
		if (!(parent instanceof ObjectNode object) || object.path(last).isObject()) {
			throw new IllegalArgumentException("Invalid setting: " + name
					+ " makes one option both a value and a group of values. Remove one of the two.");
		}
		object.set(last, value);
	}

	// Only keys that count up from zero are a list: those of logit_bias are numbers too.
	private static JsonNode withLists(JsonNode node) {
		if (!node.isObject() || node.isEmpty()) {
			return node;
		}
		node.properties().forEach((field) -> field.setValue(withLists(field.getValue())));
		List<JsonNode> items = IntStream.range(0, node.size()).mapToObj((i) -> node.path(Integer.toString(i))).toList();
		return items.stream().anyMatch(JsonNode::isMissingNode) ? node : Json.array().addAll(items);
	}

}
