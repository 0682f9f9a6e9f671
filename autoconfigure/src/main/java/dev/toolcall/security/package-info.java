/**
 * Runs tools as their caller, and keeps them from callers whom Spring Security refuses.
 */
@NullMarked
package dev.toolcall.security;

import org.jspecify.annotations.NullMarked;
