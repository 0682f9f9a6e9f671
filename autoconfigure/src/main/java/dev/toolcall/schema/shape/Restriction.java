package dev.toolcall.schema.shape;

import java.util.function.Consumer;
import java.util.function.Predicate;

import dev.toolcall.Internal;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/**
 * One thing that a constraint asks of a value.
 *
 * @param keyword states it in a schema
 * @param demand states it in words that follow "must"
 * @param test checks it, or is null if that is left to the validator
 */
@Internal
public record Restriction(Consumer<ObjectNode> keyword, String demand, @Nullable Predicate<JsonNode> test) {

	public Restriction unchecked() {
		return new Restriction(this.keyword, this.demand, null);
	}

}
