/**
 * Kills nodes under load, and audits what they did.
 */
@NullMarked
package dev.toolcall.benchmark.crash;

import org.jspecify.annotations.NullMarked;
