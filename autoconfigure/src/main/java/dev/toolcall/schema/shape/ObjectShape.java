package dev.toolcall.schema.shape;

import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

import dev.toolcall.Internal;
import dev.toolcall.schema.json.Check;
import dev.toolcall.schema.json.Coercions;
import dev.toolcall.schema.json.JsonText;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/**
 * An object with named properties. It is filled in after it is made, since its properties
 * may lead back to it, and never changes once its binder exists.
 */
@Internal
public final class ObjectShape implements Shape {

	private final String name;

	private final String description;

	private final Map<String, Property> properties = new LinkedHashMap<>();

	private final Map<String, Property> aliases = new HashMap<>();

	private final Map<String, Property> hidden = new LinkedHashMap<>();

	private final List<Verifier> verifiers = new ArrayList<>();

	private @Nullable Shape others;

	public ObjectShape(String name, String description) {
		this.name = name;
		this.description = description;
	}

	public void add(Property property) {
		if (this.properties.putIfAbsent(property.name(), property) != null) {
			throw new IllegalArgumentException(
					"two values are named '" + property.name() + "'. Give one of them another name.");
		}
		property.aliases().forEach((alias) -> this.aliases.put(alias, property));
	}

	/** Add a property that is neither shown nor accepted, and has only its default. */
	public void addHidden(Property property) {
		this.hidden.put(property.name(), property);
	}

	/** Return whether a property was added as a hidden one. */
	public boolean hides(String name) {
		return this.hidden.containsKey(name);
	}

	/**
	 * Take in another object's properties.
	 * @return the way from a value of this shape to the part that is the other's
	 */
	public UnaryOperator<ObjectNode> addAll(ObjectShape other, UnaryOperator<String> rename) {
		Map<String, String> names = new LinkedHashMap<>();
		for (Property property : other.properties()) {
			names.put(property.name(), rename.apply(property.name()));
			add(property.renamed(rename.apply(property.name())));
		}
		for (Property property : other.hidden.values()) {
			names.put(property.name(), rename.apply(property.name()));
			addHidden(property.renamed(rename.apply(property.name())));
		}
		UnaryOperator<ObjectNode> part = (whole) -> {
			ObjectNode object = JsonText.NODES.objectNode();
			names.forEach((inner, outer) -> whole.optional(outer).ifPresent((value) -> object.set(inner, value)));
			return object;
		};
		other.verifiers.forEach((verifier) -> verifyWith(
				(accepted, complete, check) -> verifier.verify(part.apply(accepted), complete, check)));
		return part;
	}

	public void allowOthers(Shape shape) {
		this.others = shape;
	}

	public void verifyWith(Verifier verifier) {
		this.verifiers.add(verifier);
	}

	Collection<Property> properties() {
		return this.properties.values();
	}

	boolean knows(String name) {
		return this.others != null || this.properties.containsKey(name) || this.aliases.containsKey(name);
	}

	@Override
	public ObjectNode describe(SchemaWriter writer) {
		return writer.shared(this, this.name, () -> describeInPlace(writer));
	}

	ObjectNode describeInPlace(SchemaWriter writer) {
		ObjectNode schema = SchemaWriter.prependDescription(typed(), this.description);
		ObjectNode described = schema.putObject("properties");
		for (Property property : properties()) {
			described.set(property.name(), property.describe(writer));
			if (property.required()) {
				schema.withArrayProperty("required").add(property.name());
			}
		}
		return schema.set("additionalProperties",
				(this.others != null) ? this.others.describe(writer) : JsonText.NODES.booleanNode(false));
	}

	@Override
	public @Nullable JsonNode check(JsonNode value, Check check) {
		if (!(Coercions.container(value, check) instanceof ObjectNode object)) {
			return check.refuse(expected(), value);
		}
		int before = check.count();
		ObjectNode accepted = accept(object, check);
		return (check.count() == before) ? accepted : null;
	}

	/** Return the properties that passed, having reported the others. */
	public ObjectNode accept(ObjectNode object, Check check) {
		int before = check.count();
		resolveAliases(object, check);
		ObjectNode accepted = JsonText.NODES.objectNode();
		int known = 0;
		for (Property property : properties()) {
			JsonNode given = object.get(property.name());
			known += (given != null) ? 1 : 0;
			JsonNode value = accept(property, given, check);
			if (value != null) {
				accepted.set(property.name(), value);
			}
		}
		if (known < object.size()) {
			acceptOthers(object, accepted, check);
		}
		for (Property property : this.hidden.values()) {
			if (property.defaultValue() != null) {
				accepted.set(property.name(), property.defaultValue().get().deepCopy());
			}
		}
		for (Verifier verifier : this.verifiers) {
			verifier.verify(accepted, check.count() == before, check);
		}
		return accepted;
	}

	private static @Nullable JsonNode accept(Property property, @Nullable JsonNode given, Check check) {
		if (given != null && !property.isNoValue(given)) {
			return property.shape().checkAt(property.name(), given, check);
		}
		if (property.required()) {
			check.reportAt(List.of(property.name()), "is required and must be " + property.shape().expected()
					+ ((given != null) ? ", but was null" : ", but is missing"));
		}
		return (property.defaultValue() != null) ? property.defaultValue().get().deepCopy() : null;
	}

	private void resolveAliases(ObjectNode object, Check check) {
		for (Map.Entry<String, Property> alias : this.aliases.entrySet()) {
			JsonNode value = this.properties.containsKey(alias.getKey()) ? null : object.remove(alias.getKey());
			if (value != null && object.replace(alias.getValue().name(), value) != null) {
				check.reportAt(List.of(alias.getValue().name()), "is given twice, once as " + alias.getKey());
			}
		}
	}

	private void acceptOthers(ObjectNode object, ObjectNode accepted, Check check) {
		String problem = null;
		for (Map.Entry<String, JsonNode> entry : object.properties()) {
			if (this.properties.containsKey(entry.getKey())) {
				continue;
			}
			if (this.others == null || leadsToHidden(entry.getKey())) {
				problem = (problem != null) ? problem : Check.unknown(this.properties.keySet());
				check.reportAt(List.of(entry.getKey()), problem);
				continue;
			}
			JsonNode value = this.others.checkAt(entry.getKey(), entry.getValue(), check);
			if (value != null) {
				accepted.set(entry.getKey(), value);
			}
		}
	}

	private boolean leadsToHidden(String name) {
		// A mapper may match names in any case
		return this.hidden.values()
			.stream()
			.flatMap((property) -> Stream.concat(Stream.of(property.name()), property.aliases().stream()))
			.anyMatch(name::equalsIgnoreCase);
	}

	@Override
	public String expected() {
		return this.properties.isEmpty() ? "an object"
				: "an object with " + String.join(", ", this.properties.keySet());
	}

	@Override
	public String type() {
		return "object";
	}

	/**
	 * Checks what a schema cannot state.
	 */
	@FunctionalInterface
	public interface Verifier {

		/**
		 * Report any problems.
		 * @param accepted the properties that have passed
		 * @param complete whether all have passed
		 * @param check where to report
		 */
		void verify(ObjectNode accepted, boolean complete, Check check);

	}

}
