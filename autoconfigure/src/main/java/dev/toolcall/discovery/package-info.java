/**
 * Finds the tools on an application's beans.
 */
@NullMarked
package dev.toolcall.discovery;

import org.jspecify.annotations.NullMarked;
