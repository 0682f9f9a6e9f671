/**
 * Java types to JSON Schema, and JSON back to checked values.
 */
@NullMarked
package dev.toolcall.schema;

import org.jspecify.annotations.NullMarked;
