/**
 * The stores of conversations, and who may open one.
 */
@NullMarked
package dev.toolcall.conversation;

import org.jspecify.annotations.NullMarked;
