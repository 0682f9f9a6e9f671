/**
 * Runs a contender with Spring Security and metrics on.
 */
@NullMarked
package dev.toolcall.benchmark.secured;

import org.jspecify.annotations.NullMarked;
