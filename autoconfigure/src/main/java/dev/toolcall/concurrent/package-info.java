/**
 * Threads, lanes and deadlines, and carrying the caller's context across them.
 */
@NullMarked
package dev.toolcall.concurrent;

import org.jspecify.annotations.NullMarked;
