package dev.toolcall.schema.shape;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

import dev.toolcall.Internal;
import dev.toolcall.schema.json.Check;
import dev.toolcall.schema.json.Coercions;
import dev.toolcall.schema.json.JsonText;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ArrayNode;
import tools.jackson.databind.node.ObjectNode;

/**
 * A type with subtypes. A value's subtype is told from its own keys, never by trying each
 * in full, which nested values would make exponential.
 */
@Internal
public final class UnionShape implements Shape {

	private final String name;

	private final String description;

	private final @Nullable String tag;

	private final boolean deduced;

	private final Map<JsonNode, ObjectShape> variants = new LinkedHashMap<>();

	/**
	 * Create a shape with no variants yet.
	 * @param name the type's name
	 * @param description what it means
	 * @param tag the property that names the subtype, or null if a wrapper does
	 * @param deduced whether the tag may be left out where only one subtype fits
	 */
	public UnionShape(String name, String description, @Nullable String tag, boolean deduced) {
		this.name = name;
		this.description = description;
		this.tag = tag;
		this.deduced = deduced;
	}

	public void add(String id, ObjectShape variant) {
		this.variants.put(JsonText.NODES.stringNode(id), variant);
	}

	@Override
	public ObjectNode describe(SchemaWriter writer) {
		return writer.shared(this, this.name, () -> {
			ArrayNode choices = JsonText.NODES.arrayNode();
			this.variants.values().forEach((variant) -> choices.add(describe(variant, writer)));
			return (choices.size() == 1) ? (ObjectNode) choices.get(0)
					: SchemaWriter.prependDescription(JsonText.NODES.objectNode(), this.description)
						.set("anyOf", choices);
		});
	}

	private ObjectNode describe(ObjectShape variant, SchemaWriter writer) {
		ObjectNode schema = variant.describeInPlace(writer);
		if (this.deduced && this.variants.values().stream().noneMatch((other) -> overlap(variant, other))) {
			schema.withArrayProperty("required").removeIf((name) -> name.stringValue().equals(this.tag));
		}
		return schema;
	}

	private boolean overlap(ObjectShape one, ObjectShape other) {
		return one != other && requiredNames(one).stream().allMatch(other::knows)
				&& requiredNames(other).stream().allMatch(one::knows);
	}

	private List<String> requiredNames(ObjectShape variant) {
		return variant.properties()
			.stream()
			.filter(Property::required)
			.map(Property::name)
			.filter((name) -> !name.equals(this.tag))
			.toList();
	}

	@Override
	public @Nullable JsonNode check(JsonNode value, Check check) {
		if (!(Coercions.container(value, check) instanceof ObjectNode object)) {
			return check.refuse(expected(), value);
		}
		JsonNode given = id(object);
		JsonNode id = (given != null) ? Coercions.choice(given, this.variants.keySet(), check) : null;
		ObjectShape variant = (id != null) ? this.variants.get(id) : null;
		if (variant != null) {
			return variant.check((this.tag != null) ? object.set(this.tag, id) : object, check);
		}
		if (this.tag == null) {
			return check.refuse(expected(), object);
		}
		check.reportAt(List.of(this.tag),
				"must be " + ids() + ((given != null) ? ", but was " + Check.quote(given) : ", but is missing"));
		return null;
	}

	private @Nullable JsonNode id(ObjectNode object) {
		if (this.tag == null) {
			return (object.size() == 1) ? JsonText.NODES.stringNode(object.propertyNames().iterator().next()) : null;
		}
		if (object.hasNonNull(this.tag)) {
			return object.get(this.tag);
		}
		List<JsonNode> fitting = this.variants.entrySet()
			.stream()
			.filter((entry) -> this.variants.size() == 1 || (this.deduced && fits(object, entry.getValue())))
			.map(Map.Entry::getKey)
			.toList();
		return (fitting.size() == 1) ? fitting.get(0) : null;
	}

	private boolean fits(ObjectNode object, ObjectShape variant) {
		return object.propertyNames().stream().allMatch(variant::knows)
				&& requiredNames(variant).stream().allMatch(object::has);
	}

	private String ids() {
		return Check.oneOf(List.copyOf(this.variants.keySet()));
	}

	@Override
	public String expected() {
		return "an object whose " + ((this.tag != null) ? this.tag : "only key") + " is " + ids();
	}

	@Override
	public String type() {
		return "";
	}

}
