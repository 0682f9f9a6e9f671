/**
 * The loop between a model and the tools.
 */
@NullMarked
package dev.toolcall.chat;

import org.jspecify.annotations.NullMarked;
