package dev.toolcall.chat;

import java.util.List;
import java.util.function.BiFunction;
import java.util.function.Function;

import dev.toolcall.chat.ChatException.Reason;
import dev.toolcall.conversation.ConversationPolicy.Action;
import dev.toolcall.conversation.Identity;
import dev.toolcall.conversation.PendingCall;
import dev.toolcall.history.Input;
import dev.toolcall.history.LoggedMessage;
import dev.toolcall.history.OpenConversation;
import dev.toolcall.model.Message;
import reactor.core.publisher.Mono;
import reactor.util.context.ContextView;

/**
 * A stored conversation, as the caller of each method may see it. One that does not exist
 * is empty; one of another owner fails with {@link Reason#NOT_FOUND}.
 */
public final class Conversation {

	private final Engine engine;

	private final String id;

	Conversation(Engine engine, String id) {
		this.engine = engine;
		this.id = id;
	}

	/** Return the conversation's id. */
	public String id() {
		return this.id;
	}

	/** Return all its messages, whatever the window, without the system prompt. */
	public List<Message> messages() {
		return Blocking.await(messagesAsync(), "messages()", "messagesAsync()");
	}

	/** As {@link #messages()}, without waiting. */
	public Mono<List<Message>> messagesAsync() {
		return asCaller((caller, context) -> this.engine.conversations().messages(this.id, caller.name()));
	}

	/** Return the calls that can be approved or denied now. */
	public List<PendingCall> pendingCalls() {
		return Blocking.await(pendingCallsAsync(), "pendingCalls()", "pendingCallsAsync()");
	}

	/** As {@link #pendingCalls()}, without waiting. */
	public Mono<List<PendingCall>> pendingCallsAsync() {
		return asCaller((caller, context) -> this.engine.conversations().pendingCalls(this.id, caller.name()));
	}

	/** As {@link ChatResult#pendingAfterUntrustedText()}, for the calls that wait now. */
	public boolean pendingAfterUntrustedText() {
		return Blocking.await(pendingAfterUntrustedTextAsync(), "pendingAfterUntrustedText()",
				"pendingAfterUntrustedTextAsync()");
	}

	/** As {@link #pendingAfterUntrustedText()}, without waiting. */
	public Mono<Boolean> pendingAfterUntrustedTextAsync() {
		return asCaller(
				(caller, context) -> this.engine.conversations().pendingAfterUntrustedText(this.id, caller.name()));
	}

	/** Add messages, which is refused while a run or a pending call holds its end. */
	public void add(List<Message> messages) {
		Blocking.await(addAsync(messages).thenReturn(true), "add()", "addAsync()");
	}

	/** As {@link #add(List)}, without waiting. */
	public Mono<Void> addAsync(List<Message> messages) {
		Mono<Input> admitted = Intake.admit(List.copyOf(messages), this.engine.runner());
		return holding((conversation) -> conversation.open(this.id, Action.CONTINUE).then(admitted).flatMap((input) -> {
			LoggedMessage open = conversation.history().openReply();
			if (open != null) {
				new Resumption(new ReplyCalls(open, conversation, this.engine.runner()), conversation, List.of(), true)
					.closeUnlessWaiting();
			}
			conversation.history().add(input);
			return conversation.flush();
		}));
	}

	/** Return whether there was a conversation, which is now deleted. */
	public boolean delete() {
		return Blocking.await(deleteAsync(), "delete()", "deleteAsync()");
	}

	/** As {@link #delete()}, without waiting. */
	public Mono<Boolean> deleteAsync() {
		return holding((conversation) -> conversation.delete(this.id));
	}

	private <T> Mono<T> holding(Function<OpenConversation, Mono<T>> work) {
		return asCaller((caller, context) -> holding(this.engine, caller, context, work));
	}

	static <T> Mono<T> holding(Engine engine, Identity caller, ContextView context,
			Function<OpenConversation, Mono<T>> work) {
		return Mono.usingWhen(Mono.fromSupplier(() -> engine.conversations().forCaller(caller, context)), work,
				(conversation) -> Mono.fromFuture(conversation.close(), true).onErrorComplete());
	}

	private <T> Mono<T> asCaller(BiFunction<Identity, ContextView, Mono<T>> work) {
		return this.engine.callers()
			.asCaller((caller, context) -> work.apply(caller, context).flux())
			.singleOrEmpty()
			.onErrorMap((ex) -> ChatException.of(ex, ChatResult.NOTHING));
	}

}
