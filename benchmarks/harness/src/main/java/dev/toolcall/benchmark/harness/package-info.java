/**
 * What runs inside every measured JVM: the scripts, the trials and the meters.
 */
@NullMarked
package dev.toolcall.benchmark.harness;

import org.jspecify.annotations.NullMarked;
