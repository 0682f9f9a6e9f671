/**
 * A maintenance desk for a small plant.
 */
@NullMarked
package dev.toolcall.sample;

import org.jspecify.annotations.NullMarked;
