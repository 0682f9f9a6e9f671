/**
 * Stores conversations, and the calls in them that wait for approval.
 */
@NullMarked
package dev.toolcall.conversation;

import org.jspecify.annotations.NullMarked;
