/**
 * A tool's schema, rewritten into what a provider takes. Arguments are still checked
 * against the original.
 */
@NullMarked
package dev.toolcall.model.dialect;

import org.jspecify.annotations.NullMarked;
