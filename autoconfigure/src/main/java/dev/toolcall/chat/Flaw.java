package dev.toolcall.chat;

/**
 * The ways in which a whole reply can be neither an answer nor calls to run.
 */
enum Flaw {

	/** It holds nothing that we can use. */
	EMPTY(1),

	/** It is only a call, written as text. */
	CALL_AS_TEXT(1),

	/** It is words, where a call was forced. */
	WORDS(1),

	/** The provider found its call wrong, and held it back. */
	REJECTED_CALL(2);

	private final int chances;

	Flaw(int chances) {
		this.chances = chances;
	}

	/** Return how often one request is asked again for this flaw. */
	int chances() {
		return this.chances;
	}

}
