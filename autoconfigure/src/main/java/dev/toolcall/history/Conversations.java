package dev.toolcall.history;

import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;

import dev.toolcall.Internal;
import dev.toolcall.conversation.Admission;
import dev.toolcall.conversation.ConversationException;
import dev.toolcall.conversation.ConversationException.Reason;
import dev.toolcall.conversation.ConversationPolicy;
import dev.toolcall.conversation.ConversationPolicy.Access;
import dev.toolcall.conversation.ConversationPolicy.Action;
import dev.toolcall.conversation.ConversationStore;
import dev.toolcall.conversation.ConversationStore.Head;
import dev.toolcall.conversation.ConversationStore.ListQuery;
import dev.toolcall.conversation.ConversationStore.Owned;
import dev.toolcall.conversation.Identity;
import dev.toolcall.conversation.ListedConversation;
import dev.toolcall.conversation.Listing;
import dev.toolcall.conversation.PendingCall;
import dev.toolcall.model.Message;
import dev.toolcall.tool.ToolRunner;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Mono;
import reactor.util.context.ContextView;

import org.springframework.util.Assert;
import org.springframework.util.StringUtils;

/**
 * The way into a {@link ConversationStore}: it opens conversations for those whom
 * {@link Admission} lets in, and reads no more of a log than is needed.
 */
@Internal
public final class Conversations {

	/**
	 * The start of the ids that toolcall keeps for itself. An application cannot give
	 * one, since it is a control character, and is not shown them in its listing.
	 */
	public static final String RESERVED_PREFIX = "\u001f";

	private static final int LARGEST_LISTING = 1000;

	private static final int SMALLEST_PAGE = 32;

	private final ConversationStore store;

	private final Admission admission;

	private final Settings settings;

	private final ToolRunner runner;

	/** Runs of this node that have ended, and have yet to give back their lease. */
	private final Map<String, CompletableFuture<?>> closing = new ConcurrentHashMap<>();

	public Conversations(ConversationStore store, Settings settings, ToolRunner runner) {
		this.store = store;
		this.admission = new Admission(store, () -> runner.extensions().get(ConversationPolicy.class));
		this.settings = settings;
		this.runner = runner;
	}

	/**
	 * Return a caller's conversation, which is stored only once it is opened or pauses.
	 */
	public OpenConversation forCaller(Identity caller, ContextView context) {
		return new OpenConversation(this, caller, context);
	}

	/** Return all of a conversation's messages, or none if there is no such one. */
	public Mono<List<Message>> messages(String id, @Nullable String caller) {
		return read(id, caller, Integer.MAX_VALUE, (window) -> {
			List<Message> messages = new ArrayList<>();
			window.addTo(messages, false);
			return List.copyOf(messages);
		});
	}

	/** Return the calls that can be decided now. */
	public Mono<List<PendingCall>> pendingCalls(String id, @Nullable String caller) {
		return read(id, caller, 1, Window::pendingCalls);
	}

	/**
	 * Return a page of a caller's own conversations. A bad limit or cursor gives an
	 * {@link IllegalArgumentException}.
	 * @param reserved the start of the reserved ids to list, or null for the
	 * application's
	 */
	public Mono<Listing<ListedConversation>> list(Identity caller, @Nullable String reserved, int limit,
			@Nullable String cursor) {
		return Mono.deferContextual((context) -> {
			Assert.isTrue(limit > 0 && limit <= LARGEST_LISTING,
					"A page has 1 to " + LARGEST_LISTING + " conversations. For more, follow its next().");
			String owner = caller.name();
			if (!StringUtils.hasText(owner)) {
				return Mono.just(Listing.of(List.of(), null));
			}
			ListQuery query = new ListQuery(owner, Objects.requireNonNullElse(reserved, RESERVED_PREFIX),
					reserved != null, limit, StringUtils.hasLength(cursor) ? cursor : null);
			return Mono.fromFuture(tasks(context).submit(() -> list(query)), true).flatMap(Function.identity());
		});
	}

	/** What is the application's mistake must not pass for a failure of the store. */
	private Mono<Listing<ListedConversation>> list(ListQuery query) {
		Listing<Owned> page;
		try {
			page = this.store.list(query);
		}
		catch (IllegalArgumentException ex) {
			return Mono.error(ex);
		}
		catch (UnsupportedOperationException ex) {
			throw new ConversationException(Reason.CONFIGURATION, String.valueOf(ex.getMessage()), ex);
		}
		return Mono.just(new Overview(this.store).describe(page));
	}

	/** Return whether those calls were made after the model read untrusted text. */
	public Mono<Boolean> pendingAfterUntrustedText(String id, @Nullable String caller) {
		return read(id, caller, 1, Window::pendingAfterUntrustedText);
	}

	private <T> Mono<T> read(String id, @Nullable String caller, int messages, Function<Window, T> view) {
		return Mono.deferContextual((context) -> closed(id).then(Mono.fromFuture(() -> tasks(context).submit(() -> {
			Head head = this.store.find(id);
			if (head != null) {
				this.admission.admit(new Access(id, head.owner(), caller, Action.READ));
			}
			return view.apply(
					(head != null) ? tail(id, head.size(), messages, StoredFiles.stateOf(head.state())) : new Window());
		}), true)));
	}

	/** Read backwards until there are enough messages, and the last run is whole. */
	Window tail(String id, int size, int wanted, Map<String, List<String>> state) {
		StoredFiles log = new StoredFiles(this.store, id, state);
		Deque<Step> steps = new ArrayDeque<>();
		int position = size;
		int messages = 0;
		boolean user = false;
		while (position > 0 && (messages <= wanted || !user)) {
			int from = (int) Math.max(0, position - Math.max(wanted + 1L, SMALLEST_PAGE));
			List<Step> page = log.steps(from, position);
			if (page.size() != position - from) {
				throw ConversationException.notFound(id);
			}
			for (int i = page.size() - 1; i >= 0; i--) {
				Step step = page.get(i);
				steps.addFirst(step);
				messages += (step instanceof Step.Said said) ? 1 + said.message().toolCalls().size() : 0;
				user |= step instanceof Step.Said said && said.message().role() == Message.Role.USER
						&& said.key() == null;
			}
			position = from;
		}
		return new Window(List.copyOf(steps), position);
	}

	/** Let a message that follows a cancellation wait for it, and not find it busy. */
	@SuppressWarnings("FutureReturnValueIgnored")
	void closing(String id, CompletableFuture<?> done) {
		this.closing.put(id, done);
		done.whenComplete((value, ex) -> this.closing.remove(id, done));
	}

	Mono<Void> closed(String id) {
		CompletableFuture<?> done = this.closing.get(id);
		return (done != null) ? Mono.fromFuture(done, true).onErrorComplete().then() : Mono.empty();
	}

	StoreTasks tasks(ContextView context) {
		boolean blocking = this.store.blocking() || this.admission.hasPolicies();
		return new StoreTasks(blocking ? this.runner.threads().storage() : null, context);
	}

	Admission admission() {
		return this.admission;
	}

	ConversationStore store() {
		return this.store;
	}

	Settings settings() {
		return this.settings;
	}

	/**
	 * How conversations are held and read.
	 *
	 * @param maxMessages how many stored messages a run begins with, its own included
	 * @param lease how long a node that stops answering keeps a conversation
	 * @param approvalExpiry how long a call waits for a person
	 */
	public record Settings(int maxMessages, Duration lease, Duration approvalExpiry) {

		/** The settings of an orchestrator with no application. */
		public static final Settings DEFAULTS = new Settings(200, Duration.ofSeconds(30), Duration.ofDays(7));

	}

}
