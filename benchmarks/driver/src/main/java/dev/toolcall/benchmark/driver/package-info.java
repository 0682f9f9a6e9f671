/**
 * Starts the mock and the measured JVMs, and prints the figures.
 */
@NullMarked
package dev.toolcall.benchmark.driver;

import org.jspecify.annotations.NullMarked;
