/**
 * The application that uses Spring AI.
 */
@NullMarked
package dev.toolcall.benchmark.springai;

import org.jspecify.annotations.NullMarked;
