/**
 * The way in to schemas and checked values, for Java types and raw schemas alike.
 */
@NullMarked
package dev.toolcall.schema;

import org.jspecify.annotations.NullMarked;
