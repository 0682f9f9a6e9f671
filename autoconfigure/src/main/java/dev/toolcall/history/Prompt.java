package dev.toolcall.history;

import java.util.List;

import dev.toolcall.Internal;
import dev.toolcall.model.Message;

/**
 * What the model is sent in one turn.
 *
 * @param messages the messages
 * @param tokens the estimate for them and the tools
 * @param cut where the log was cut
 * @param shortening what is missing
 */
@Internal
public record Prompt(List<Message> messages, long tokens, Cut cut, Shortening shortening) {

}
