/**
 * The application whose nodes are killed.
 */
@NullMarked
package dev.toolcall.benchmark.shop;

import org.jspecify.annotations.NullMarked;
