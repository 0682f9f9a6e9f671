package dev.toolcall.benchmark.crash;

/** What the audit looks for. */
public enum Violation {

	TWICE("ran twice, or over three times if idempotent"),

	UNAPPROVED("ran with no approval or review, or despite a denial"),

	ANOTHER_USER("ran as another user"),

	UNLOGGED("ran with no start in the log"),

	MISREPORTED("has a result that its effects belie"),

	UNUSABLE("cannot be read and continued"),

	SURPRISE("failed in a way that no race or kill explains");

	private final String words;

	Violation(String words) {
		this.words = words;
	}

	@Override
	public String toString() {
		return this.words;
	}

}
