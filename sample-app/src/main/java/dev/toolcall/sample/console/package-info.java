/**
 * The desk in a terminal.
 */
@NullMarked
package dev.toolcall.sample.console;

import org.jspecify.annotations.NullMarked;
