package dev.toolcall.tool;

import dev.toolcall.Internal;
import dev.toolcall.schema.Schemas;

/**
 * How an application makes and runs tools, whichever registry holds them.
 */
@Internal
public final class ToolRuntime {

	private final Schemas schemas;

	private final MethodTools methods;

	private final ToolRunner runner;

	private final ToolOverrides overrides;

	public ToolRuntime(Schemas schemas, ToolRunner runner, ToolOverrides overrides) {
		this.schemas = schemas;
		this.methods = new MethodTools(schemas);
		this.runner = runner;
		this.overrides = overrides;
	}

	public ToolRunner runner() {
		return this.runner;
	}

	Schemas schemas() {
		return this.schemas;
	}

	MethodTools methods() {
		return this.methods;
	}

	ToolOverrides overrides() {
		return this.overrides;
	}

}
