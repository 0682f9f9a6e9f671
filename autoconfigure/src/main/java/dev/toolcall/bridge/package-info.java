/**
 * Tools for an application that keeps its own OpenAI client.
 */
@NullMarked
package dev.toolcall.bridge;

import org.jspecify.annotations.NullMarked;
