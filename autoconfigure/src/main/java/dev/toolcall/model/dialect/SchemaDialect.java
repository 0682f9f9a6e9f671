package dev.toolcall.model.dialect;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;

import dev.toolcall.Internal;
import dev.toolcall.model.ToolDefinition;
import dev.toolcall.model.provider.Profile;
import dev.toolcall.model.provider.Trait;
import dev.toolcall.model.wire.Json;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/**
 * The JSON Schema that a provider takes. Each gets draft 2020-12 with one plain object at
 * the root; they differ in references and in the names of parameters.
 */
@Internal
public final class SchemaDialect {

	// Constants, since a tool remembers its rewritten schema by the function that made
	// it.
	private static final List<SchemaDialect> ALL = List.of(new SchemaDialect(false, false),
			new SchemaDialect(false, true), new SchemaDialect(true, false), new SchemaDialect(true, true));

	private final boolean inlines;

	private final boolean renames;

	private final Function<ToolDefinition, SentSchema> rewriter = this::rewrite;

	private SchemaDialect(boolean inlines, boolean renames) {
		this.inlines = inlines;
		this.renames = renames;
	}

	public static SchemaDialect of(Profile profile) {
		return of(!profile.has(Trait.READS_REFERENCES), profile.has(Trait.PLAIN_PARAMETER_NAMES));
	}

	private static SchemaDialect of(boolean inlines, boolean renames) {
		return ALL.get((inlines ? 2 : 0) + (renames ? 1 : 0));
	}

	/**
	 * Return this dialect, with other names for the parameters that Anthropic refuses.
	 */
	public SchemaDialect withPlainNames() {
		return of(this.inlines, true);
	}

	/**
	 * Return a tool's schema for a provider's ordinary mode, which must not be changed.
	 */
	public JsonNode plain(ToolDefinition tool) {
		return sent(tool).plain();
	}

	/** Return a tool's schema for a provider's strict mode. */
	public StrictSchema strict(ToolDefinition tool, StrictRules rules) {
		ObjectNode exact = sent(tool).exact();
		StrictSchema strict = new StrictSchema(Definitions.settle(exact, this.inlines), rules);
		// Copies count towards strict mode's limits, which references may still keep.
		return (this.inlines && strict.obstacle() != null) ? new StrictSchema(exact, rules) : strict;
	}

	/** Return what translates the arguments of these tools, or null if none needs it. */
	public @Nullable Renaming renaming(List<ToolDefinition> tools) {
		if (!this.renames) {
			return null;
		}
		Map<String, Aliases> byTool = new HashMap<>();
		for (ToolDefinition tool : tools) {
			Aliases aliases = sent(tool).aliases();
			if (aliases != null) {
				byTool.put(tool.name(), aliases);
			}
		}
		return byTool.isEmpty() ? null : new Renaming(byTool);
	}

	private SentSchema sent(ToolDefinition tool) {
		return tool.memo().get(tool, this.rewriter);
	}

	private SentSchema rewrite(ToolDefinition tool) {
		ObjectNode schema = Definitions.gather((tool.parameters() instanceof ObjectNode given) ? given : Json.object());
		Subschemas.walk(schema, Keywords::update);
		Aliases aliases = this.renames ? Aliases.apply(schema) : null;
		return new SentSchema(Definitions.settle(FlatRoot.of(schema), this.inlines), schema, aliases);
	}

	/**
	 * One tool's schema.
	 *
	 * @param plain with a plain object at the root
	 * @param exact with its root and references as they were, since strict mode would
	 * enforce the flat one
	 * @param aliases the parameters that got other names, if any did
	 */
	private record SentSchema(ObjectNode plain, ObjectNode exact, @Nullable Aliases aliases) {
	}

}
