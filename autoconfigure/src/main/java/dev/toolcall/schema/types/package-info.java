/**
 * Java types and method parameters to shapes, by the application's Jackson set-up.
 */
@NullMarked
package dev.toolcall.schema.types;

import org.jspecify.annotations.NullMarked;
