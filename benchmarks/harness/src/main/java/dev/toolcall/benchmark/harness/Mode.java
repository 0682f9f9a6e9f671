package dev.toolcall.benchmark.harness;

/** A way to use a library. Each is measured in a JVM of its own. */
public enum Mode {

	/** The caller's thread waits, or takes a stream through callbacks. */
	BLOCKING,

	/** The library returns a future or a publisher. */
	ASYNC,

	/** LangChain4j: as {@link #BLOCKING}, and the HTTP client hands nothing to a pool. */
	BLOCKING_INLINE,

	/** LangChain4j: as {@link #ASYNC}, and the HTTP client hands nothing to a pool. */
	ASYNC_INLINE,

	/** LangChain4j: as {@link #BLOCKING}, and a reply's tools run at once. */
	BLOCKING_PARALLEL,

	/** toolcall: as {@link #BLOCKING}, and each run is stored as a new conversation. */
	BLOCKING_STORED;

	public boolean blocks() {
		return this != ASYNC && this != ASYNC_INLINE;
	}

}
