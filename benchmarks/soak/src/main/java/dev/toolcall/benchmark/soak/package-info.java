/**
 * A long load with faults, after which nothing may have grown.
 */
@NullMarked
package dev.toolcall.benchmark.soak;

import org.jspecify.annotations.NullMarked;
