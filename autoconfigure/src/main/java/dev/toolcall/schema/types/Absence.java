package dev.toolcall.schema.types;

/**
 * What it means that a value is left out, unless its annotations say otherwise.
 */
enum Absence {

	/** The value is required. */
	REFUSED,

	/** It is null, or a field keeps its initial value; a constraint may forbid that. */
	TOLERATED,

	/** The code has a default for it, so no constraint makes it required. */
	DEFAULTED

}
