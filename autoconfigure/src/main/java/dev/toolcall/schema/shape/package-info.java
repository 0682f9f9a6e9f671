/**
 * Shapes: each both describes a JSON value as a schema and checks it.
 */
@NullMarked
package dev.toolcall.schema.shape;

import org.jspecify.annotations.NullMarked;
