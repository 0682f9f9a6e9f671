/**
 * The application that uses toolcall.
 */
@NullMarked
package dev.toolcall.benchmark.toolcall;

import org.jspecify.annotations.NullMarked;
