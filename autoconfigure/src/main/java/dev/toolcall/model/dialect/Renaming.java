package dev.toolcall.model.dialect;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;

import dev.toolcall.Internal;
import dev.toolcall.model.Message;
import dev.toolcall.model.ModelEvent;
import dev.toolcall.model.ModelReply;
import dev.toolcall.model.ModelRequest;
import dev.toolcall.model.ToolCall;
import org.jspecify.annotations.Nullable;

/**
 * Translates the calls of one exchange, so that the model sees only aliases, and all else
 * only the parameters' own names.
 */
@Internal
public final class Renaming {

	private final Map<String, Aliases> byTool;

	private final Map<String, KeyRewriter> streamed = new HashMap<>();

	Renaming(Map<String, Aliases> byTool) {
		this.byTool = byTool;
	}

	/** Return a request whose earlier calls use the aliases. */
	public ModelRequest outward(ModelRequest request) {
		return request.withMessages(
				request.messages().stream().map((message) -> rename(message, Aliases.Place::outward)).toList());
	}

	/** Return the reply's next event with the real names, or null if it must wait. */
	public @Nullable ModelEvent inward(ModelEvent event) {
		if (event instanceof ModelEvent.ToolCallStarted call) {
			Aliases aliases = this.byTool.get(ToolCall.bareName(call.name()));
			if (aliases != null) {
				this.streamed.put(call.callId(), new KeyRewriter(aliases.top(), Aliases.Place::inward));
			}
		}
		if (event instanceof ModelEvent.ToolArgumentsDelta delta && this.streamed.containsKey(delta.callId())) {
			String text = this.streamed.get(delta.callId()).piece(delta.text());
			return text.isEmpty() ? null : new ModelEvent.ToolArgumentsDelta(delta.callId(), text);
		}
		if (event instanceof ModelEvent.Finished finished) {
			ModelReply reply = finished.reply();
			return new ModelEvent.Finished(new ModelReply(rename(reply.message(), Aliases.Place::inward),
					reply.finish(), reply.usage(), reply.refusal(), reply.id(), reply.model()));
		}
		return event;
	}

	private Message rename(Message message, BiFunction<Aliases.Place, String, String> direction) {
		if (message.toolCalls().stream().noneMatch((call) -> this.byTool.containsKey(ToolCall.bareName(call.name())))) {
			return message;
		}
		List<ToolCall> calls = message.toolCalls().stream().map((call) -> {
			Aliases aliases = this.byTool.get(ToolCall.bareName(call.name()));
			return (aliases == null) ? call : new ToolCall(call.id(), call.name(),
					new KeyRewriter(aliases.top(), direction).whole(call.arguments()));
		}).toList();
		return Message.assistant(message.text(), calls, message.providerData()).withNotes(message.notes());
	}

}
