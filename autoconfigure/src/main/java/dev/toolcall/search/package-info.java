/**
 * Lets a model find the few tools that it needs among many.
 */
@NullMarked
package dev.toolcall.search;

import org.jspecify.annotations.NullMarked;
