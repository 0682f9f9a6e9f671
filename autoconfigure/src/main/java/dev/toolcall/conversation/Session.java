package dev.toolcall.conversation;

import java.util.Collection;
import java.util.Objects;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.function.Consumer;
import java.util.regex.Pattern;

import dev.toolcall.Internal;
import dev.toolcall.conversation.ConversationPolicy.Action;
import dev.toolcall.conversation.ConversationStore.Head;
import dev.toolcall.conversation.ConversationStore.Lease;
import dev.toolcall.tool.Ids;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Mono;
import reactor.util.context.ContextView;

/**
 * One caller's hold on one conversation, from taking its lease to giving it back. A
 * session that is never opened costs the store nothing, unless its run pauses.
 */
@Internal
public final class Session {

	private static final Pattern PENDING_ID = Pattern.compile("[0-9a-f]{32}");

	private final Conversations conversations;

	private final @Nullable String caller;

	private final ContextView context;

	private volatile History history = new History(new Transcript(), Memo.EMPTY, Integer.MAX_VALUE);

	private volatile @Nullable Journal journal;

	/** The conversation whose lease is held, or is being asked for just now. */
	private volatile @Nullable String claimed;

	private volatile boolean guest;

	private volatile Consumer<ConversationException> onLoss = (ex) -> {
	};

	private @Nullable StoreTasks tasks;

	private volatile @Nullable CompletableFuture<Boolean> closed;

	Session(Conversations conversations, @Nullable String caller, ContextView context) {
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
			Memo memo = Objects.requireNonNull(this.journal).readMemo(head.state());
			int window = this.conversations.settings().maxMessages();
			this.guest = !Objects.equals(head.owner(), this.caller);
			this.history = new History(this.conversations.tail(id, head.size(), window), memo, window);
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
			return Objects.requireNonNull(this.journal).delete();
		}));
	}

	/** Return the conversation's id, or null while nothing is stored. */
	public @Nullable String id() {
		Journal journal = this.journal;
		return (journal != null) ? journal.conversationId() : null;
	}

	/** Return whether the caller is not the owner, and was let in by a policy. */
	public boolean isGuest() {
		return this.guest;
	}

	public History history() {
		return this.history;
	}

	public void approve(Slot slot) {
		this.history.approve(slot, this.caller);
	}

	/** Ask for a decision on some calls, and see that the conversation is stored. */
	public Mono<Void> pause(Collection<Slot> waiting, Pause pause) {
		return submit(() -> {
			if (this.journal == null) {
				hold(Ids.next(), Action.CONTINUE);
			}
			this.history.pause(waiting, pause, this.conversations.settings().approvalExpiry());
			return write();
		}).then();
	}

	/** Write all changes so far. */
	public Mono<Void> flush() {
		return (this.journal != null) ? submit(this::write).then() : Mono.empty();
	}

	/** Write all changes so far, and wait until they are safe. */
	public void flushNow() throws InterruptedException {
		try {
			if (this.journal != null) {
				tasks().submit(this::write).get();
			}
		}
		catch (ExecutionException ex) {
			throw StoreTasks.translate(Objects.requireNonNullElse(ex.getCause(), ex));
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
			Head head = this.conversations.acquire(lease, this.caller, action);
			this.journal = new Journal(this.conversations.store(), lease, head.size(), tasks(), this.onLoss);
			return head;
		}
		finally {
			this.claimed = id();
		}
	}

	private boolean write() {
		Journal journal = this.journal;
		if (journal != null) {
			History.Changes changes = this.history.takeChanges();
			journal.append(changes.steps(), changes.memo());
		}
		return true;
	}

	private boolean release() {
		Journal journal = this.journal;
		try {
			return this.history.isChanged() && write();
		}
		finally {
			if (journal != null) {
				journal.release();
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
