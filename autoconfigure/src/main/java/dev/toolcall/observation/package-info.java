/**
 * Traces, metrics and a log of each run.
 */
@NullMarked
package dev.toolcall.observation;

import org.jspecify.annotations.NullMarked;
