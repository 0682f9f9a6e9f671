package dev.toolcall.schema.raw;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;

import com.networknt.schema.Error;
import com.networknt.schema.ExecutionConfig;
import com.networknt.schema.Schema;
import com.networknt.schema.path.NodePath;
import dev.toolcall.Internal;
import dev.toolcall.schema.json.Binder;
import dev.toolcall.schema.json.Check;
import dev.toolcall.schema.json.JsonText;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/**
 * Binds by a raw JSON Schema: values get their proper spelling, and then the schema
 * judges them.
 */
@Internal
public final class RawBinder implements Binder<JsonNode> {

	private static final ExecutionConfig CONFIG = ExecutionConfig.builder()
		.formatAssertionsEnabled(true)
		.locale(Locale.ENGLISH)
		.build();

	private final ObjectNode schema;

	private final Schema validator;

	private final RawSpelling spelling;

	public RawBinder(String text) {
		this.schema = RawSchemas.parse(text);
		this.validator = RawSchemas.compile(this.schema);
		this.spelling = RawSpelling.of(this.schema);
	}

	@Override
	public JsonNode schema() {
		return this.schema;
	}

	@Override
	public Bound<JsonNode> bind(String json) {
		Check check = new Check();
		JsonNode value = this.spelling.respell(JsonText.parseObject(json, check), check);
		BoundedValidation validation = BoundedValidation.run(this.validator, CONFIG, value);
		validation.getErrors().forEach((error) -> report(error, check));
		check.reportUnlisted(validation.dropped());
		check.throwIfRefused();
		return new Bound<>(value, value);
	}

	private void report(Error error, Check check) {
		List<Object> steps = new ArrayList<>();
		NodePath location = error.getInstanceLocation();
		for (int i = 0; i < location.getNameCount(); i++) {
			steps.add(location.getElement(i));
		}
		String keyword = String.valueOf(error.getKeyword());
		if (keyword.equals("required")) {
			steps.add(error.getProperty());
			check.reportAt(steps,
					"is required" + expected(properties(error).path(error.getProperty())) + ", but is missing");
		}
		else if (keyword.equals("additionalProperties")) {
			steps.add(error.getProperty());
			check.reportAt(steps, Check.unknown(properties(error).propertyNames()));
		}
		else {
			String demand = switch (keyword) {
				case "type" -> "must be of type " + types(error.getSchemaNode());
				case "enum" -> "must be " + Check.oneOf(List.copyOf(error.getSchemaNode().values()));
				default -> error.getMessage();
			};
			check.reportAt(steps, demand
					+ ((error.getInstanceNode() != null) ? ", but was " + Check.quote(error.getInstanceNode()) : ""));
		}
	}

	/** Return the properties of the schema whose keyword failed. */
	private JsonNode properties(Error error) {
		NodePath keyword = error.getSchemaLocation().getFragment();
		JsonNode node = this.schema;
		for (int i = 0; i < keyword.getNameCount() - 1; i++) {
			node = (keyword.getElement(i) instanceof Integer index) ? node.path(index)
					: node.path(keyword.getElement(i).toString());
		}
		return node.path("properties");
	}

	private static String expected(JsonNode property) {
		if (property.has("enum")) {
			return " and must be " + Check.oneOf(List.copyOf(property.get("enum").values()));
		}
		return property.has("type") ? " and must be of type " + types(property.get("type")) : "";
	}

	private static String types(JsonNode type) {
		return type.isArray() ? String.join(" or ", type.valueStream().map(JsonNode::asString).toList())
				: type.asString();
	}

}
