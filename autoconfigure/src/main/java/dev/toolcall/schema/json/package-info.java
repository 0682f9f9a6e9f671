/**
 * A model's JSON text, read exactly and within limits, and the problems found in it.
 */
@NullMarked
package dev.toolcall.schema.json;

import org.jspecify.annotations.NullMarked;
