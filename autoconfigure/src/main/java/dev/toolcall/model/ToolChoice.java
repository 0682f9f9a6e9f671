package dev.toolcall.model;

import org.jspecify.annotations.Nullable;

import org.springframework.util.Assert;

/**
 * Whether the model may, must or must not call a tool.
 *
 * @param mode the kind of choice
 * @param name the tool to call, for {@link Mode#NAMED} alone
 */
public record ToolChoice(Mode mode, @Nullable String name) {

	private static final ToolChoice AUTO = new ToolChoice(Mode.AUTO, null);

	/** Check that a name comes with {@link Mode#NAMED}, and with no other mode. */
	public ToolChoice {
		Assert.isTrue((mode == Mode.NAMED) == (name != null && !name.isBlank()),
				"A named tool choice needs a tool's name, and no other choice takes one");
	}

	/** Return the choice that leaves it to the model. */
	public static ToolChoice auto() {
		return AUTO;
	}

	/** Return the choice that forbids calls. */
	public static ToolChoice none() {
		return new ToolChoice(Mode.NONE, null);
	}

	/** Return the choice that demands a call to some tool. */
	public static ToolChoice required() {
		return new ToolChoice(Mode.REQUIRED, null);
	}

	/**
	 * Demand a call to one tool.
	 * @param name the tool's name
	 * @return the choice
	 */
	public static ToolChoice named(String name) {
		return new ToolChoice(Mode.NAMED, name);
	}

	/** Return whether the model must call a tool. */
	public boolean forced() {
		return this.mode == Mode.REQUIRED || this.mode == Mode.NAMED;
	}

	/**
	 * The kinds of choice.
	 */
	public enum Mode {

		/** The model decides. */
		AUTO,

		/** No tool may be called. */
		NONE,

		/** Some tool must be called. */
		REQUIRED,

		/** One tool must be called. */
		NAMED

	}

}
