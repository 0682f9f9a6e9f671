/**
 * OpenAI's two protocols, Chat Completions and Responses.
 */
@NullMarked
package dev.toolcall.model.openai;

import org.jspecify.annotations.NullMarked;
