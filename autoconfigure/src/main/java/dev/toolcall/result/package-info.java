/**
 * The JSON that a model gets for a tool's value.
 */
@NullMarked
package dev.toolcall.result;

import org.jspecify.annotations.NullMarked;
