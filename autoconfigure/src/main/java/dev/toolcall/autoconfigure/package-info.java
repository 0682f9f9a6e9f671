/**
 * Properties and wiring.
 */
@NullMarked
package dev.toolcall.autoconfigure;

import org.jspecify.annotations.NullMarked;
