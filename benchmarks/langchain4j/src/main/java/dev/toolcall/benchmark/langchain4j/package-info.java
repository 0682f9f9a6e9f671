/**
 * The application that uses LangChain4j.
 */
@NullMarked
package dev.toolcall.benchmark.langchain4j;

import org.jspecify.annotations.NullMarked;
