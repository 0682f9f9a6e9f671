/**
 * The least that a conversation can cost on WebClient.
 */
@NullMarked
package dev.toolcall.benchmark.floor;

import org.jspecify.annotations.NullMarked;
