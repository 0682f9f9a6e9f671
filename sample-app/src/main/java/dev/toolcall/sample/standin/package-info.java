/**
 * Plays the model when there is no provider. A real application has no such package.
 */
@NullMarked
package dev.toolcall.sample.standin;

import org.jspecify.annotations.NullMarked;
