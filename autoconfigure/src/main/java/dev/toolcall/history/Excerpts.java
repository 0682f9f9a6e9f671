package dev.toolcall.history;

import java.util.List;
import java.util.concurrent.Callable;

import dev.toolcall.Internal;
import dev.toolcall.concurrent.Ids;
import dev.toolcall.conversation.ConversationPolicy.Access;
import dev.toolcall.conversation.ConversationPolicy.Action;
import dev.toolcall.conversation.ConversationStore.Head;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Mono;

/**
 * Reads logs for a way in that shows them, and that labels the messages which it adds.
 */
@Internal
public final class Excerpts {

	private final Conversations conversations;

	public Excerpts(Conversations conversations) {
		this.conversations = conversations;
	}

	/** Return a log, whole or only its end. One that does not exist is empty. */
	public Mono<Excerpt> read(String id, @Nullable String caller, boolean whole) {
		return this.conversations.closed(id).then(submit(() -> {
			Head head = this.conversations.store().find(id);
			if (head == null) {
				return new Excerpt(id, 0, List.of(), false);
			}
			this.conversations.admission().admit(new Access(id, head.owner(), caller, Action.READ));
			HeadState headState = StoredFormat.readHeadState(head.state());
			for (int wanted = whole ? head.size() : 1;; wanted *= 4) {
				Window window = this.conversations.tail(id, head.size(), wanted, headState.state());
				Excerpt excerpt = new Excerpt(id, head.size(), List.copyOf(window.exchanges()),
						headState.run() != null);
				if (!window.isCut() || (!whole && excerpt.lastLabelled() != null)) {
					return excerpt;
				}
			}
		}));
	}

	/**
	 * Return whether a message has a label, at a cost that does not grow with its log.
	 */
	public Mono<Boolean> holds(String label) {
		return submit(() -> this.conversations.store().locate(Ids.of(label)) != null);
	}

	private <T> Mono<T> submit(Callable<T> task) {
		return Mono.deferContextual((context) -> Mono.fromFuture(this.conversations.tasks(context).submit(task), true));
	}

}
