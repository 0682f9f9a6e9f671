/**
 * Tools: declaring them, keeping them, and running one call to one result.
 */
@NullMarked
package dev.toolcall.tool;

import org.jspecify.annotations.NullMarked;
