/**
 * Anthropic's Messages protocol.
 */
@NullMarked
package dev.toolcall.model.anthropic;

import org.jspecify.annotations.NullMarked;
