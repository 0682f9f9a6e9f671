package dev.toolcall.chat;

import java.util.ArrayList;
import java.util.List;

import dev.toolcall.chat.ChatException.Reason;
import dev.toolcall.history.Shortening;
import dev.toolcall.model.ChatModel;
import dev.toolcall.model.Message;
import dev.toolcall.model.ModelEvent;
import dev.toolcall.model.ModelException;
import dev.toolcall.model.ModelReply;
import dev.toolcall.model.ModelRequest;
import dev.toolcall.model.RejectedCallException;
import dev.toolcall.model.ScriptMark;
import dev.toolcall.model.ToolCall;
import dev.toolcall.model.Usage;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Flux;
import reactor.core.publisher.SynchronousSink;

/**
 * One request to the model and its reply: passes on the pieces, and keeps the whole.
 */
final class Turn {

	private final ModelRequest request;

	private final Offer offer;

	private final ScriptMark scripted = new ScriptMark();

	private @Nullable ModelReply reply;

	private final StringBuilder reasoning = new StringBuilder(0);

	private @Nullable RejectedCallException rejection;

	private boolean repeat;

	private boolean sawText;

	private boolean sawCall;

	Turn(ModelRequest request, Offer offer) {
		this.request = request;
		this.offer = offer;
	}

	/** Return the turn that asks the same once more, with some messages added. */
	Turn again(List<Message> added) {
		ModelRequest first = this.request;
		Turn again = new Turn(new ModelRequest(Spec.concat(first.messages(), added), first.tools(), first.toolChoice(),
				first.model(), first.options(), first.stream()), this.offer);
		again.repeat = true;
		return again;
	}

	boolean isRepeat() {
		return this.repeat;
	}

	ModelRequest request() {
		return this.request;
	}

	/** Return the tools that the reply may call. */
	Offer offer() {
		return this.offer;
	}

	Flux<ChatEvent> send(ChatModel model, Watcher watcher) {
		Shortening shortening = watcher.shortening();
		return Flux.defer(() -> model.exchange(this.request))
			.contextWrite((context) -> this.scripted
				.addTo((shortening != null) ? context.put(Shortening.class, shortening) : context))
			.<ChatEvent>handle((event, sink) -> accept(watcher.heard(event, this), sink))
			.onErrorResume(
					(ex) -> failed((ex instanceof ModelException refusal) ? watcher.refused(refusal, this) : ex));
	}

	/** Return whether a test's script took the request, which is then never repeated. */
	boolean isScripted() {
		return this.scripted.isSet();
	}

	ModelReply reply() {
		if (this.reply == null) {
			throw new ChatException(Reason.PROVIDER, "The model's events ended without a finished reply.");
		}
		return this.reply;
	}

	/** Return why the provider held the model's call back, if it did. */
	@Nullable RejectedCallException rejection() {
		return this.rejection;
	}

	String reasoning() {
		return this.reasoning.isEmpty() ? reply().message().notes().reasoning() : this.reasoning.toString();
	}

	/** Return what a stream's subscriber has missed, if the reply came whole. */
	List<ChatEvent> missed() {
		List<ChatEvent> events = new ArrayList<>(1);
		Message message = reply().message();
		if (this.request.stream() && this.reasoning.isEmpty() && !this.sawText && !reasoning().isEmpty()) {
			events.add(new ChatEvent.ReasoningDelta(reasoning()));
		}
		if (this.request.stream() && !this.sawText && !message.text().isEmpty()) {
			events.add(new ChatEvent.TextDelta(message.text()));
		}
		if (this.request.stream() && !this.sawCall) {
			for (ToolCall call : message.toolCalls()) {
				events.add(new ChatEvent.ToolCallStarted(call.id(), call.name()));
				events.add(new ChatEvent.ToolArgumentsDelta(call.id(), call.arguments()));
			}
		}
		return events;
	}

	private void accept(ModelEvent event, SynchronousSink<ChatEvent> sink) {
		if (event instanceof ModelEvent.ReasoningDelta delta) {
			this.reasoning.append(delta.text());
		}
		if (event instanceof ModelEvent.Finished finished) {
			this.reply = withBareNames(finished.reply());
		}
		else if (this.request.stream()) {
			sink.next(convert(event));
		}
	}

	private ChatEvent convert(ModelEvent event) {
		if (event instanceof ModelEvent.TextDelta delta) {
			this.sawText = true;
			return new ChatEvent.TextDelta(delta.text());
		}
		if (event instanceof ModelEvent.ToolArgumentsDelta delta) {
			return new ChatEvent.ToolArgumentsDelta(delta.callId(), delta.text());
		}
		if (event instanceof ModelEvent.ToolCallStarted started) {
			this.sawCall = true;
			return new ChatEvent.ToolCallStarted(started.callId(), ToolCall.bareName(started.name()));
		}
		return new ChatEvent.ReasoningDelta(((ModelEvent.ReasoningDelta) event).text());
	}

	/**
	 * Done at once, so that no policy, event or log ever sees a tool's other spelling.
	 */
	private static ModelReply withBareNames(ModelReply reply) {
		Message message = reply.message();
		for (ToolCall call : message.toolCalls()) {
			if (!call.equals(call.withBareName())) {
				List<ToolCall> calls = message.toolCalls().stream().map(ToolCall::withBareName).toList();
				return new ModelReply(
						Message.assistant(message.text(), calls, message.providerData()).withNotes(message.notes()),
						reply.finish(), reply.usage(), reply.refusal(), reply.id(), reply.model());
			}
		}
		return reply;
	}

	private Flux<ChatEvent> failed(Throwable failure) {
		if (!(failure instanceof RejectedCallException rejected)) {
			return Flux.error(translate(failure));
		}
		// Words in place of a forced call are rejected too, and are judged as words.
		this.rejection = rejected;
		this.reply = ModelReply.of(Message.assistant(rejected.isAboutWords() ? rejected.generation() : ""), Usage.NONE);
		return Flux.empty();
	}

	private static Throwable translate(Throwable failure) {
		return (failure instanceof ModelException || failure instanceof ChatException) ? failure
				: new ModelException(ModelException.Reason.PROVIDER, "The model failed: " + failure, 0, null, failure);
	}

	/** Whoever made a turn's prompt, and learns from what becomes of it. */
	interface Watcher {

		/** Return how the prompt falls short, or null if it does not. */
		@Nullable Shortening shortening();

		/** Return the event that the turn is to take. */
		ModelEvent heard(ModelEvent event, Turn turn);

		/** Return what the turn is to fail with. */
		Throwable refused(ModelException refusal, Turn turn);

	}

}
