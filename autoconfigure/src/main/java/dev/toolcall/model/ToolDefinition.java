package dev.toolcall.model;

import java.util.Objects;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.toolcall.Internal;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;

/**
 * What a model is told of one tool. Immutable.
 */
public final class ToolDefinition {

	private final String name;

	private final String description;

	private final JsonNode parameters;

	private final transient Memo memo = new Memo();

	/**
	 * Create a definition.
	 * @param name the tool's name
	 * @param description what it does, or an empty text
	 * @param parameters the JSON Schema of its arguments
	 */
	public ToolDefinition(String name, String description, JsonNode parameters) {
		this.name = name;
		this.description = description;
		this.parameters = parameters.deepCopy();
	}

	/** Return the tool's name. */
	@JsonProperty
	public String name() {
		return this.name;
	}

	/** Return what the tool does, or an empty text. */
	@JsonProperty
	public String description() {
		return this.description;
	}

	/** Return a copy of the JSON Schema of the tool's arguments. */
	@JsonProperty
	public JsonNode parameters() {
		return this.parameters.deepCopy();
	}

	/** Return the encoded forms of this definition. */
	@Internal
	public Memo memo() {
		return this.memo;
	}

	@Override
	public boolean equals(@Nullable Object other) {
		return this == other || (other instanceof ToolDefinition that && this.name.equals(that.name)
				&& this.description.equals(that.description) && this.parameters.equals(that.parameters));
	}

	@Override
	public int hashCode() {
		return Objects.hash(this.name, this.description);
	}

	@Override
	public String toString() {
		return "ToolDefinition[" + this.name + "]";
	}

}
