package dev.toolcall.chat;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;

import dev.toolcall.model.ChatModel;
import dev.toolcall.model.Message;
import dev.toolcall.model.ModelEvent;
import dev.toolcall.model.ModelException;
import dev.toolcall.model.ModelReply;
import dev.toolcall.model.ModelRequest;
import dev.toolcall.model.ToolCall;
import dev.toolcall.model.Usage;
import reactor.core.publisher.Flux;

/**
 * A model with a small context, which counts tokens in its own way.
 */
final class NarrowModel implements ChatModel {

	final List<ModelRequest> taken = new ArrayList<>();

	final List<ModelRequest> summaries = new ArrayList<>();

	int refused;

	long context;

	int charactersPerToken = 4;

	String name = "narrow";

	Function<ModelRequest, Message> replies = (request) -> Message.assistant("Fine");

	Function<ModelRequest, Message> summarizer = (request) -> Message.assistant("Gist " + this.summaries.size());

	NarrowModel(long context) {
		this.context = context;
	}

	@Override
	public Flux<ModelEvent> exchange(ModelRequest request) {
		long tokens = tokens(request);
		if (tokens > this.context) {
			this.refused++;
			return Flux
				.error(new ModelException(ModelException.Reason.CONTEXT_TOO_LONG, "Too long.", 400, "r-1", null));
		}
		boolean summary = request.messages().get(0).text().startsWith("Summarize");
		(summary ? this.summaries : this.taken).add(request);
		Message message = (summary ? this.summarizer : this.replies).apply(request);
		return Flux.just(new ModelEvent.Finished(new ModelReply(message, ModelReply.Finish.COMPLETE,
				new Usage(tokens, 1, 0, 0), null, null, this.name)));
	}

	long tokens(ModelRequest request) {
		long characters = 0;
		for (Message message : request.messages()) {
			characters += 16 + message.text().length();
			for (ToolCall call : message.toolCalls()) {
				characters += 32 + call.arguments().length();
			}
		}
		return characters / this.charactersPerToken;
	}

	List<Message> last() {
		return this.taken.get(this.taken.size() - 1).messages();
	}

	/** Return how many prompts did not begin with the one before. */
	int cuts() {
		int cuts = 0;
		for (int i = 1; i < this.taken.size(); i++) {
			List<Message> before = this.taken.get(i - 1).messages();
			List<Message> next = this.taken.get(i).messages();
			cuts += (next.size() >= before.size() && next.subList(0, before.size()).equals(before)) ? 0 : 1;
		}
		return cuts;
	}

	static Message calling(String name, String... arguments) {
		List<ToolCall> calls = new ArrayList<>();
		for (String each : arguments) {
			calls.add(new ToolCall("c" + calls.size(), name, each));
		}
		return Message.assistant("", calls, null);
	}

	/** Return a text of about so many tokens, which begins with a mark. */
	static String words(String mark, int tokens) {
		return mark + " " + "and ".repeat(tokens);
	}

}
