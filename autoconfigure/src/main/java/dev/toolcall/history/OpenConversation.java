package dev.toolcall.history;

import java.util.Collection;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.function.Consumer;
import java.util.regex.Pattern;

import dev.toolcall.Internal;
import dev.toolcall.concurrent.Ids;
import dev.toolcall.conversation.ConversationException;
import dev.toolcall.conversation.ConversationPolicy.Access;
import dev.toolcall.conversation.ConversationPolicy.Action;
import dev.toolcall.conversation.ConversationStore.Head;
import dev.toolcall.conversation.ConversationStore.Lease;
import dev.toolcall.conversation.Identity;
import dev.toolcall.history.Grant.Guest;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Mono;
import reactor.util.context.ContextView;

/**
 * One caller's hold on one conversation, from taking its lease to giving it back. One
 * that is never opened costs the store nothing, unless its run pauses.
 */
@Internal
public final class OpenConversation {

	private static final Pattern PENDING_ID = Pattern.compile("[0-9a-f]{32}");

	private final Conversations conversations;

	private final Identity caller;

	private final ContextView context;

	private volatile History history = new History(new Window(), HeadState.EMPTY, Integer.MAX_VALUE);

	private volatile @Nullable LogWriter writer;

	/** The conversation whose lease is held, or is being asked for just now. */
	private volatile @Nullable String claimed;

	private volatile @Nullable Guest guest;

	private volatile boolean requester = true;

	private volatile Consumer<ConversationException> onLoss = (ex) -> {
	};

	private @Nullable StoreTasks tasks;

	private volatile @Nullable CompletableFuture<Boolean> closed;

	OpenConversation(Conversations conversations, Identity caller, ContextView context) {
		this.conversations = conversations;
		this.caller = caller;
		this.context = context;
	}

	/** Say what is to happen if another run takes the conversation over. */
	public void onLoss(Consumer<ConversationException> listener) {
		this.onLoss = listener;
	}

	/**
	 * Take hold of a conversation, which is created if there is none, and read its end.
	 */
	public Mono<Void> open(String id, Action action) {
		return this.conversations.closed(id).then(submit(() -> {
			Head head = hold(id, action);
			HeadState headState = Objects.requireNonNull(this.writer).readHeadState(head.state());
			int maxMessages = this.conversations.settings().maxMessages();
			String name = this.caller.name();
			this.guest = Objects.equals(head.owner(), name) ? null : new Guest(name);
			this.history = new History(this.conversations.tail(id, head.size(), maxMessages, headState.state()),
					headState, maxMessages);
			Grant grant = this.history.grant();
			// Leave to decide a call is no leave to go on with its run.
			this.requester = Objects.equals((grant != null) ? grant.guest() : null, this.guest)
					&& (action != Action.APPROVE || this.conversations.admission()
						.permits(new Access(id, head.owner(), name, Action.CONTINUE)));
			return true;
		})).then();
	}

	/** Open the conversation that a pending call belongs to. */
	public Mono<Void> openAt(String pendingId) {
		return submit(() -> {
			String id = PENDING_ID.matcher(pendingId).matches() ? this.conversations.store().locate(pendingId) : null;
			if (id == null) {
				throw ConversationException.noPendingCall();
			}
			return id;
		}).flatMap((id) -> open(id, Action.APPROVE));
	}

	/** Delete a conversation, without reading it. */
	public Mono<Boolean> delete(String id) {
		return this.conversations.closed(id).then(submit(() -> {
			hold(id, Action.DELETE);
			return Objects.requireNonNull(this.writer).delete();
		}));
	}

	/** Return the conversation's id, or null while nothing is stored. */
	public @Nullable String id() {
		LogWriter writer = this.writer;
		return (writer != null) ? writer.conversationId() : null;
	}

	/** Return the caller, if they are not the owner and were let in by a policy. */
	public @Nullable Guest guest() {
		return this.guest;
	}

	/** Return whether the run that was found unfinished is the caller's to go on with. */
	public boolean isRequester() {
		return this.requester;
	}

	/** Return whether the store has yet to answer. */
	public synchronized boolean awaitsStore() {
		return this.tasks != null && this.tasks.isBusy();
	}

	public History history() {
		return this.history;
	}

	/**
	 * Return what is to be summarized up to a position.
	 * @param windowStart where the window starts if some of that lies before it, or 0
	 */
	public Mono<Transcript> transcript(int windowStart, int end) {
		String id = id();
		if (id == null || windowStart == 0) {
			return Mono.fromSupplier(() -> this.history.transcript(List.of(), end));
		}
		int wanted = Math.min(windowStart - this.history.promptState().firstUnsummarized(), Transcript.MOST_READ);
		return submit(() -> this.history.transcript(
				this.conversations.tail(id, windowStart, wanted, this.history.state().snapshot()).exchanges(), end));
	}

	/** Do some work that may read the log's files, where the store may be waited for. */
	public <T> Mono<T> reading(Callable<T> work) {
		return (this.writer != null) ? submit(work) : Mono.fromCallable(work);
	}

	public void approve(LoggedCall call) {
		this.history.approve(call, this.caller.name());
	}

	/** Ask for a decision on some calls, and see that the conversation is stored. */
	public Mono<Void> pause(Collection<LoggedCall> waiting) {
		return submit(() -> {
			if (this.writer == null) {
				hold(Ids.next(), Action.CONTINUE);
			}
			this.history.pause(waiting, this.conversations.settings().approvalExpiry());
			return write();
		}).then();
	}

	/** Write all changes so far. */
	public Mono<Void> flush() {
		return (this.writer != null) ? submit(this::write).then() : Mono.empty();
	}

	/** Write all changes so far, and wait until they are safe. */
	public void flushNow() throws InterruptedException {
		try {
			if (this.writer != null) {
				tasks().submit(this::write).get();
			}
		}
		catch (ExecutionException ex) {
			throw ConversationException.from(Objects.requireNonNullElse(ex.getCause(), ex));
		}
	}

	/**
	 * Write what is left and give back the lease. This goes on if nobody waits for it.
	 */
	@SuppressWarnings("FutureReturnValueIgnored")
	public CompletableFuture<Boolean> close() {
		CompletableFuture<Boolean> closed = new CompletableFuture<>();
		StoreTasks tasks;
		synchronized (this) {
			if (this.closed != null) {
				return this.closed;
			}
			this.closed = closed;
			tasks = this.tasks;
		}
		this.history.seal();
		if (tasks == null) {
			closed.complete(true);
			return closed;
		}
		String id = this.claimed;
		if (id != null) {
			this.conversations.closing(id, closed);
		}
		tasks.submit(this::release)
			.handle((value, ex) -> (ex != null) ? closed.completeExceptionally(ex) : closed.complete(value));
		return closed;
	}

	private Head hold(String id, Action action) {
		this.claimed = id;
		try {
			if (this.closed != null) {
				throw ConversationException.busy(id, "was not opened, since the run had ended.");
			}
			Lease lease = new Lease(id, Ids.next(), this.conversations.settings().lease());
			Head head = this.conversations.admission().acquire(lease, this.caller.name(), action);
			this.writer = new LogWriter(this.conversations.store(), lease, head.size(), tasks(), this.onLoss);
			return head;
		}
		finally {
			this.claimed = id();
		}
	}

	private boolean write() {
		LogWriter writer = this.writer;
		if (writer != null) {
			History.Changes changes = this.history.takeChanges();
			writer.append(changes.steps(), changes.headState());
		}
		return true;
	}

	private boolean release() {
		LogWriter writer = this.writer;
		try {
			return this.history.isChanged() && write();
		}
		finally {
			if (writer != null) {
				writer.release();
			}
		}
	}

	private <T> Mono<T> submit(Callable<T> task) {
		return Mono.fromFuture(() -> tasks().submit(task), true);
	}

	private synchronized StoreTasks tasks() {
		if (this.tasks == null) {
			this.tasks = this.conversations.tasks(this.context);
		}
		return this.tasks;
	}

}
