/**
 * What Kotlin declares, and how its compiler spells that for the JVM. Kotlin is optional.
 */
@NullMarked
package dev.toolcall.schema.kotlin;

import org.jspecify.annotations.NullMarked;
