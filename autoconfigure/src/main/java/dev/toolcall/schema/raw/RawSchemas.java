package dev.toolcall.schema.raw;

import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;

import com.networknt.schema.Error;
import com.networknt.schema.Schema;
import com.networknt.schema.SchemaLocation;
import com.networknt.schema.SchemaRegistry;
import com.networknt.schema.SchemaRegistryConfig;
import com.networknt.schema.SpecificationVersion;
import com.networknt.schema.dialect.DefaultDialectRegistry;
import com.networknt.schema.dialect.Dialect;
import com.networknt.schema.format.Format;
import com.networknt.schema.format.PatternFormat;
import dev.toolcall.schema.json.BindingException;
import dev.toolcall.schema.json.Check;
import dev.toolcall.schema.json.JsonText;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/**
 * Reads and compiles raw schemas, refusing a wrong one. Nothing is ever fetched.
 */
final class RawSchemas {

	private static final Set<String> REFERENCES = Set.of("$ref", "$dynamicRef", "$recursiveRef");

	/** Keywords whose values are data, in which a {@code $ref} means nothing. */
	private static final Set<String> DATA = Set.of("default", "const", "enum", "examples", "example");

	/** Keywords whose values have names of the author's choice as their keys. */
	private static final Set<String> NAMED = Set.of("properties", "patternProperties", "$defs", "definitions",
			"dependentSchemas", "dependencies");

	/** The stock format refuses all but public top-level domains, such as "internal". */
	private static final Format EMAIL = PatternFormat.of("email",
			"^(\"[^\"]*+\"|[^\\s@\"(),:;<>]++)@[^\\s@\"(),;<>]++$", "format.email");

	private static final Map<String, Dialect> DIALECTS = new ConcurrentHashMap<>();

	private static final SchemaRegistry REGISTRY = SchemaRegistry.withDefaultDialect(SpecificationVersion.DRAFT_2020_12,
			(registry) -> registry.schemaLoader((loader) -> loader.fetchRemoteResources(false))
				.dialectRegistry(RawSchemas::dialect)
				.schemaRegistryConfig(
						SchemaRegistryConfig.builder().formatAssertionsEnabled(false).locale(Locale.ENGLISH).build()));

	private static final Map<SpecificationVersion, Schema> META_SCHEMAS = new ConcurrentHashMap<>();

	private RawSchemas() {
	}

	static ObjectNode parse(String text) {
		Check check = new Check();
		ObjectNode schema;
		try {
			schema = JsonText.parseObject(text, check);
		}
		catch (BindingException ex) {
			throw broken(String.valueOf(ex.getMessage()).replaceFirst("^The arguments", "Its contents"), ex);
		}
		if (check.count() > 0 || !text.stripLeading().startsWith("{")) {
			throw broken((check.count() > 0) ? check.summary() : "It is no JSON object.", null);
		}
		if (!schema.has("type")) {
			schema.put("type", "object");
		}
		if (!schema.get("type").isString() || !schema.get("type").stringValue().equals("object")) {
			throw new IllegalArgumentException("its schema's root has the type " + schema.get("type")
					+ ". Make it \"object\", with a property for each parameter.");
		}
		return schema;
	}

	static Schema compile(ObjectNode schema) {
		assertLocal(schema);
		SpecificationVersion version = version(schema);
		List<Error> errors = errors(schema, version);
		if (!errors.isEmpty()) {
			version = olderDraft(schema).orElseThrow(() -> broken(
					errors.stream().map(Error::toString).distinct().limit(5).collect(Collectors.joining("; ")) + ".",
					null));
		}
		assertRequiredExist(schema);
		try {
			Schema compiled = REGISTRY
				.getSchema(JsonText.NODES.objectNode().setAll(schema).put("$schema", version.getDialectId()));
			compiled.initializeValidators();
			return compiled;
		}
		catch (RuntimeException ex) {
			throw broken(ex.getMessage() + ".", ex);
		}
	}

	private static Dialect dialect(String id, SchemaRegistry registry) {
		Dialect stock = DefaultDialectRegistry.getInstance().getDialect(id, registry);
		return DIALECTS.computeIfAbsent(stock.getId(), (key) -> Dialect.builder(stock).format(EMAIL).build());
	}

	private static List<Error> errors(ObjectNode schema, SpecificationVersion version) {
		return META_SCHEMAS.computeIfAbsent(version, (key) -> REGISTRY.getSchema(SchemaLocation.of(key.getDialectId())))
			.validate(schema);
	}

	/** Many tools write a tuple or an exclusive bound the old way, and name no draft. */
	private static Optional<SpecificationVersion> olderDraft(ObjectNode schema) {
		if (Stream.of("$schema", "$defs", "prefixItems").anyMatch((keyword) -> schema.findValue(keyword) != null)) {
			return Optional.empty();
		}
		return Stream.of(SpecificationVersion.DRAFT_7, SpecificationVersion.DRAFT_4)
			.filter((version) -> errors(schema, version).isEmpty())
			.findFirst();
	}

	private static SpecificationVersion version(ObjectNode schema) {
		if (!schema.has("$schema")) {
			return SpecificationVersion.DRAFT_2020_12;
		}
		String dialect = bare(schema.get("$schema").asString(""));
		return Stream.of(SpecificationVersion.values())
			.filter((version) -> bare(version.getDialectId()).equals(dialect))
			.findFirst()
			.orElseThrow(() -> new IllegalArgumentException("its schema's $schema " + schema.get("$schema")
					+ " is no draft of JSON Schema that is known. Remove it, or name draft 4 to 2020-12."));
	}

	private static String bare(String dialect) {
		return dialect.replaceAll("^https?://|#$", "");
	}

	private static void assertLocal(JsonNode schema) {
		if (schema.isArray()) {
			schema.forEach(RawSchemas::assertLocal);
		}
		for (Map.Entry<String, JsonNode> entry : schema.properties()) {
			JsonNode value = entry.getValue();
			if (REFERENCES.contains(entry.getKey()) && !value.asString("").startsWith("#")) {
				throw new IllegalArgumentException("its schema has the remote " + entry.getKey() + " " + value
						+ ", which is never fetched. Copy that schema under $defs, and refer to it as #/$defs/name.");
			}
			if (NAMED.contains(entry.getKey())) {
				value.forEach(RawSchemas::assertLocal);
			}
			else if (!DATA.contains(entry.getKey())) {
				assertLocal(value);
			}
		}
	}

	private static void assertRequiredExist(ObjectNode schema) {
		if (Stream.of("$ref", "allOf", "anyOf", "oneOf", "patternProperties").anyMatch(schema::has)) {
			return;
		}
		for (JsonNode name : schema.path("required")) {
			if (!schema.path("properties").has(name.asString())) {
				throw new IllegalArgumentException("its schema requires " + name
						+ ", which is not among its parameters " + schema.path("properties").propertyNames()
						+ ". Add it to properties, or correct the name.");
			}
		}
	}

	private static IllegalArgumentException broken(String problem, @Nullable Throwable cause) {
		return new IllegalArgumentException("its schema is no valid JSON Schema. " + problem + " Correct the schema.",
				cause);
	}

}
