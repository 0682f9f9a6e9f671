package dev.toolcall.model;

/**
 * A model's wish to run a tool.
 *
 * @param id the id that its result must carry; providers reuse ids from reply to reply
 * @param name the tool's name, which the model may have made up
 * @param arguments the arguments as the model wrote them, which may not be JSON
 */
public record ToolCall(String id, String name, String arguments) {

}
