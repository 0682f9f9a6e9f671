/**
 * Binding by a JSON Schema that is given as text.
 */
@NullMarked
package dev.toolcall.schema.raw;

import org.jspecify.annotations.NullMarked;
