package dev.toolcall.model.dialect;

import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;

import dev.toolcall.model.wire.Json;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/**
 * Makes a schema with the features that providers stumble over, and arguments that fit.
 */
final class RandomSchemas {

	private static final List<String> NAMES = List.of("a", "b", "$top", "_top", "filter[id]", "größe", "名前", "a/b~c",
			"type", "properties", "items", "pattern", "x".repeat(70), "x".repeat(71));

	private static final List<String> SCALARS = """
			[{"type":"string","pattern":"^\\\\p{L}+$"}, "é"]
			[{"type":"string","enum":["a\\nb","c"]}, "a\\nb"]
			[{"type":["string","null"],"enum":["a",null]}, null]
			[{"enum":["a",1]}, 1]
			[{"const":"$top"}, "$top"]
			[{"type":"number","minimum":0,"exclusiveMinimum":true}, 1.5]
			[{"type":"integer","maximum":9,"exclusiveMaximum":false}, 9]
			[{"type":"string","minLength":1,"default":"x"}, "{\\"_top\\":1}"]
			[{"type":"array"}, [{"$top":1,"_top":2}]]
			[{"type":"boolean"}, true]""".lines().toList();

	private final Random random;

	private final ObjectNode definitions = Json.object();

	private final List<Sample> defined = new ArrayList<>();

	private RandomSchemas(long seed) {
		this.random = new Random(seed);
	}

	static Sample of(long seed) {
		RandomSchemas schemas = new RandomSchemas(seed);
		Sample root = switch ((int) (seed % 6)) {
			case 0 -> schemas.union("anyOf", schemas.object(1), schemas.object(1));
			case 1 -> schemas.union("allOf", schemas.define(schemas.object(1)));
			case 2 -> schemas.define(schemas.union("anyOf", schemas.define(schemas.object(1)), schemas.object(2)));
			default -> schemas.object(0);
		};
		root.schema().put("type", "object").set("definitions", schemas.definitions);
		return root;
	}

	private Sample any(int depth) {
		int kind = this.random.nextInt((depth > 2) ? 2 : 10);
		if (kind < 2 || kind > 8) {
			JsonNode pair = Json.parse(SCALARS.get(this.random.nextInt(SCALARS.size())));
			return new Sample((ObjectNode) pair.get(0), pair.get(1));
		}
		Sample inner = (kind % 2 == 0) ? object(depth + 1) : any(depth + 1);
		return switch (kind) {
			case 2 -> inner;
			case 3 -> new Sample(typed("array").set("items", inner.schema()),
					Json.array().add(inner.value()).add(inner.value()));
			case 4 ->
				new Sample(typed("array").put("additionalItems", false).set("items", Json.array().add(inner.schema())),
						Json.array().add(inner.value()));
			case 5 -> new Sample(typed("object").set("additionalProperties", inner.schema()),
					Json.object().set("$top", inner.value()).set("filter_id_", inner.value()));
			case 6 -> union("anyOf", inner, new Sample(typed("null"), Json.tree(null)));
			default -> (this.defined.isEmpty() || this.random.nextBoolean()) ? define(inner)
					: this.defined.get(this.random.nextInt(this.defined.size()));
		};
	}

	private Sample object(int depth) {
		ObjectNode schema = typed("object");
		ObjectNode value = Json.object();
		for (int left = 1 + this.random.nextInt(3); left > 0; left--) {
			String name = NAMES.get(this.random.nextInt(NAMES.size()));
			if (!value.has(name)) {
				Sample member = any(depth);
				schema.withObjectProperty("properties").set(name, member.schema());
				value.set(name, member.value());
				if (this.random.nextBoolean()) {
					schema.withArrayProperty("required").add(name);
				}
			}
		}
		if (this.random.nextInt(10) == 0) {
			schema.withObjectProperty("properties").putObject("again").put("$ref", "#");
		}
		return new Sample(schema, value);
	}

	private Sample union(String keyword, Sample... branches) {
		return new Sample(
				Json.object().set(keyword, Json.array().addAll(Stream.of(branches).map(Sample::schema).toList())),
				branches[this.random.nextInt(branches.length)].value());
	}

	private Sample define(Sample sample) {
		String name = "D" + this.definitions.size();
		this.definitions.set(name, sample.schema());
		Sample reference = new Sample(Json.object().put("$ref", "#/definitions/" + name), sample.value());
		this.defined.add(reference);
		return reference;
	}

	private static ObjectNode typed(String type) {
		return Json.object().put("type", type);
	}

	record Sample(ObjectNode schema, JsonNode value) {
	}

}
