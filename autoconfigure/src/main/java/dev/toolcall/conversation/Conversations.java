package dev.toolcall.conversation;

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
import dev.toolcall.conversation.ConversationPolicy.Access;
import dev.toolcall.conversation.ConversationPolicy.Action;
import dev.toolcall.conversation.ConversationStore.Entry;
import dev.toolcall.conversation.ConversationStore.Head;
import dev.toolcall.conversation.ConversationStore.Lease;
import dev.toolcall.model.Message;
import dev.toolcall.tool.ToolRunner;
import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Mono;
import reactor.util.context.ContextView;

/**
 * The way into a {@link ConversationStore}: it lets in the owner and those whom a policy
 * permits, and reads no more of a log than is needed.
 */
@Internal
public final class Conversations {

	private static final Log logger = LogFactory.getLog(Conversations.class);

	private static final int SMALLEST_PAGE = 32;

	private final ConversationStore store;

	private final Settings settings;

	private final ToolRunner runner;

	/** Runs of this node that have ended, and have yet to give back their lease. */
	private final Map<String, CompletableFuture<?>> closing = new ConcurrentHashMap<>();

	public Conversations(ConversationStore store, Settings settings, ToolRunner runner) {
		this.store = store;
		this.settings = settings;
		this.runner = runner;
	}

	/** Return a session that is stored only once it is opened or pauses. */
	public Session session(@Nullable String caller, ContextView context) {
		return new Session(this, caller, context);
	}

	/** Return all of a conversation's messages, or none if there is no such one. */
	public Mono<List<Message>> messages(String id, @Nullable String caller) {
		return read(id, caller, Integer.MAX_VALUE, (transcript) -> {
			List<Message> messages = new ArrayList<>();
			transcript.addTo(messages, false);
			return List.copyOf(messages);
		});
	}

	/** Return the calls that can be decided now. */
	public Mono<List<PendingCall>> pendingCalls(String id, @Nullable String caller) {
		return read(id, caller, 1, Transcript::pendingCalls);
	}

	private <T> Mono<T> read(String id, @Nullable String caller, int messages, Function<Transcript, T> view) {
		return Mono.deferContextual((context) -> closed(id).then(Mono.fromFuture(() -> tasks(context).submit(() -> {
			Head head = this.store.find(id);
			if (head != null) {
				admit(new Access(id, head.owner(), caller, Action.READ));
			}
			return view.apply((head != null) ? tail(id, head.size(), messages) : new Transcript());
		}), true)));
	}

	/**
	 * Take the lease, or throw. A stranger never touches it, nor learns that it is held.
	 */
	Head acquire(Lease lease, @Nullable String caller, Action action) {
		String id = lease.conversationId();
		Head head = this.store.acquire(lease, caller);
		if (head == null) {
			Head seen = this.store.find(id);
			if (seen != null && !Objects.equals(seen.owner(), caller)) {
				admit(new Access(id, seen.owner(), caller, action));
				head = this.store.acquire(lease, seen.owner());
			}
		}
		if (head == null) {
			throw ConversationException.busy(id, "is held by another run. Try again when that has ended.");
		}
		return head;
	}

	private void admit(Access access) {
		if (!Objects.equals(access.owner(), access.caller())
				&& policies().stream().noneMatch((policy) -> permits(policy, access))) {
			throw (access.action() == Action.APPROVE) ? ConversationException.noPendingCall()
					: ConversationException.notFound(access.conversationId());
		}
	}

	private static boolean permits(ConversationPolicy policy, Access access) {
		try {
			return policy.permits(access);
		}
		catch (RuntimeException ex) {
			logger.warn("A ConversationPolicy failed, which counts as a refusal", ex);
			return false;
		}
	}

	/** Read backwards until there are enough messages, and the last run is whole. */
	Transcript tail(String id, int size, int wanted) {
		Deque<Step> steps = new ArrayDeque<>();
		int position = size;
		int messages = 0;
		boolean user = false;
		while (position > 0 && (messages <= wanted || !user)) {
			int from = (int) Math.max(0, position - Math.max(wanted + 1L, SMALLEST_PAGE));
			List<Entry> page = this.store.read(id, from, position);
			if (page.size() != position - from) {
				throw ConversationException.notFound(id);
			}
			for (int i = page.size() - 1; i >= 0; i--) {
				Step step = StoredFormat.read(page.get(i));
				steps.addFirst(step);
				messages += (step instanceof Step.Said said) ? 1 + said.message().toolCalls().size() : 0;
				user |= step instanceof Step.Said said && said.message().role() == Message.Role.USER;
			}
			position = from;
		}
		return new Transcript(List.copyOf(steps), position > 0);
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
		boolean blocking = this.store.blocking() || !policies().isEmpty();
		return new StoreTasks(blocking ? this.runner.threads().storage() : null, context);
	}

	private List<ConversationPolicy> policies() {
		return this.runner.extensions().get(ConversationPolicy.class);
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
