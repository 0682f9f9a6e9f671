package dev.toolcall.conversation;

import java.util.List;
import java.util.stream.Stream;

import dev.toolcall.Internal;

/**
 * The scripts that make our tables, in the order in which they are run. A released script
 * never changes, since migrations hold its checksum: whatever needs another table or
 * index adds a constant here, and a file for each dialect that lacks the thing.
 */
@Internal
public enum SchemaScript {

	/** The head and the log. */
	CONVERSATIONS("", "tables for conversations"),

	/** The index of owners. */
	LISTING("-2-listing", "index for listing conversations"),

	/** The calls that wait for a second person, and what became of them. */
	REVIEWS("-3-reviews", "table for reviews");

	private final String suffix;

	private final String creates;

	SchemaScript(String suffix, String creates) {
		this.suffix = suffix;
		this.creates = creates;
	}

	/** Return the locations of all the scripts of a dialect. */
	public static List<String> locations(Dialect dialect) {
		return Stream.of(values()).map((script) -> script.location(dialect)).distinct().toList();
	}

	/** Return its location. A dialect that came later has all of it in the first. */
	String location(Dialect dialect) {
		String path = "dev/toolcall/conversation/schema-" + dialect.name() + this.suffix + ".sql";
		boolean exists = this == CONVERSATIONS || SchemaScript.class.getResource("/" + path) != null;
		return exists ? "classpath:" + path : CONVERSATIONS.location(dialect);
	}

	/** Return what to tell someone who has not run it. */
	String missing(Dialect dialect) {
		return "The database has no " + this.creates + ". Set toolcall.conversations.initialize-schema=always, or add "
				+ location(dialect) + " to your migrations.";
	}

}
