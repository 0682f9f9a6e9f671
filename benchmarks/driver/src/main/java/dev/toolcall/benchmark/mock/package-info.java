/**
 * A model on loopback that follows a script and checks what it is sent.
 */
@NullMarked
package dev.toolcall.benchmark.mock;

import org.jspecify.annotations.NullMarked;
