package dev.toolcall.chat;

import java.util.List;
import java.util.function.Function;
import java.util.function.Supplier;

import dev.toolcall.Internal;
import dev.toolcall.concurrent.Ids;
import dev.toolcall.conversation.ConversationException;
import dev.toolcall.conversation.Identity;
import dev.toolcall.conversation.ListedConversation;
import dev.toolcall.conversation.Listing;
import dev.toolcall.history.Conversations;
import dev.toolcall.history.Excerpt;
import dev.toolcall.history.Excerpts;
import dev.toolcall.model.Message;
import org.jspecify.annotations.Nullable;
import reactor.core.Disposable;
import reactor.core.Disposables;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.util.context.Context;

import org.springframework.util.Assert;

/**
 * One caller's conversations at a way in whose clients choose the names. Their ids are
 * reserved and hold the caller, so that no name can reach a conversation of the
 * application's or of another user's, or tell that there is one.
 */
@Internal
public final class ReservedConversations {

	private final Engine engine;

	private final Identity caller;

	private final String prefix;

	private final Excerpts excerpts;

	private ReservedConversations(Engine engine, Identity caller, String space) {
		String name = caller.name();
		this.engine = engine;
		this.caller = caller;
		this.prefix = Conversations.RESERVED_PREFIX + space + ":" + ((name != null) ? Ids.of(name) : "") + ":";
		this.excerpts = new Excerpts(engine.conversations());
	}

	/**
	 * Do some work as whoever calls this method, who is settled once for all of it.
	 * @param origin a request of the orchestrator whose store and callers are meant
	 * @param space what keeps these conversations apart from those of other ways in
	 */
	public static <T> Mono<T> asCaller(ChatRequest origin, String space,
			Function<ReservedConversations, Mono<T>> work) {
		Engine engine = origin.engine();
		return engine.callers()
			.asCaller((caller, context) -> work.apply(new ReservedConversations(engine, caller, space)).flux())
			.single()
			.onErrorMap(ConversationException.class, (ex) -> ChatException.of(ex, ChatResult.NOTHING));
	}

	/** Do what may block or take long, with the caller's thread-locals. */
	public <T> Mono<T> offload(Supplier<T> work) {
		return this.engine.runner().threads().offload(Mono.fromSupplier(work));
	}

	public Mono<Excerpt> read(String name, boolean whole) {
		return this.excerpts.read(this.prefix + name, this.caller.name(), whole);
	}

	/** Return whether a conversation has a message by this name, however far back. */
	public Mono<Boolean> holds(Excerpt log, String messageName) {
		return (log.size() > 0) ? this.excerpts.holds(log.label(messageName)) : Mono.just(false);
	}

	/** Return a page, with names for ids. */
	public Mono<Listing<ListedConversation>> list(int limit, @Nullable String cursor) {
		return this.engine.conversations()
			.list(this.caller, this.prefix, limit, cursor)
			.map((page) -> Listing.of(page.items().stream().map(this::named).toList(), page.next()));
	}

	public Mono<Boolean> delete(String name) {
		return Mono.deferContextual((context) -> Conversation.holding(this.engine, this.caller, context,
				(conversation) -> conversation.delete(this.prefix + name)));
	}

	/** As {@link #resume}, for a new run with a message that is stored under a name. */
	public Flux<ChatEvent> ask(ChatRequest request, Excerpt log, String messageName, Message message) {
		return run(request, log, log.label(messageName), List.of(message));
	}

	/**
	 * Continue a run, which is busy unless its log is still as it was read. Cancelling
	 * lets running tools finish and be stored, and starts nothing more.
	 */
	public Flux<ChatEvent> resume(ChatRequest request, Excerpt log) {
		return run(request, log, null, List.of());
	}

	@SuppressWarnings("FutureReturnValueIgnored")
	private Flux<ChatEvent> run(ChatRequest request, Excerpt log, @Nullable String label, List<Message> questions) {
		Spec spec = request.spec().copy();
		Assert.state(spec.messages().isEmpty(), "The request of a chat endpoint must have no messages, since those "
				+ "are the browser's to send. Give the model more to read with system(...).");
		spec.conversationId = log.id();
		spec.questions = questions;
		spec.sequel = new Spec.Sequel(log.size(), label);
		return Flux.create((sink) -> {
			Disposable.Swap current = Disposables.swap();
			sink.onCancel(current);
			request.engine()
				.runAs(this.caller, spec, AnswerGoal::new, true, (run) -> current.replace(run::drain))
				.onErrorComplete((ex) -> sink.isCancelled())
				.subscribe(sink::next, sink::error, sink::complete, Context.of(sink.contextView()));
		});
	}

	private ListedConversation named(ListedConversation item) {
		return new ListedConversation(item.id().substring(this.prefix.length()), item.time(), item.preview(),
				item.waiting());
	}

}
