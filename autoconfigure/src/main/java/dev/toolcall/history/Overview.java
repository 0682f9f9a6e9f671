package dev.toolcall.history;

import java.util.ArrayList;
import java.util.List;

import dev.toolcall.conversation.ConversationStore;
import dev.toolcall.conversation.ConversationStore.Entry;
import dev.toolcall.conversation.ConversationStore.Owned;
import dev.toolcall.conversation.ListedConversation;
import dev.toolcall.conversation.Listing;
import dev.toolcall.model.Media;
import dev.toolcall.model.Message;
import dev.toolcall.model.Message.Role;

/**
 * Describes listed conversations from the two ends of their logs. So nothing is stored
 * for the listing, and it is right whichever release wrote them.
 */
final class Overview {

	private static final int PREVIEW_LENGTH = 200;

	private final ConversationStore store;

	Overview(ConversationStore store) {
		this.store = store;
	}

	Listing<ListedConversation> describe(Listing<Owned> page) {
		return Listing.of(page.items()
			.stream()
			.map((owned) -> new ListedConversation(owned.id(), owned.time(), preview(owned), isWaiting(owned)))
			.toList(), page.next());
	}

	private String preview(Owned owned) {
		for (int position = 0; position < owned.size(); position++) {
			List<Step> steps = read(owned, position, position + 1);
			if (steps.isEmpty()) {
				break;
			}
			if (steps.get(0) instanceof Step.Said said && said.message().role() != Role.SYSTEM) {
				return wordsOf(said.message()).codePoints()
					.limit(PREVIEW_LENGTH)
					.collect(StringBuilder::new, StringBuilder::appendCodePoint, StringBuilder::append)
					.toString();
			}
		}
		return "";
	}

	private static String wordsOf(Message message) {
		return (message.text().isBlank() && !message.media().isEmpty())
				? String.join(", ", message.media().stream().map(Media::name).toList()) : message.text();
	}

	/** Only the last message's calls can wait, and in most logs it is the last entry. */
	private boolean isWaiting(Owned owned) {
		List<Step> steps = new ArrayList<>();
		int position = owned.size();
		while (position > 0 && steps.stream().noneMatch(Step.Said.class::isInstance)) {
			int from = Math.max(0, position - 1 - steps.size());
			List<Step> earlier = read(owned, from, position);
			if (earlier.isEmpty()) {
				return false;
			}
			steps.addAll(0, earlier);
			position = from;
		}
		return !new Window(steps, position).pendingCalls().isEmpty();
	}

	/**
	 * Return nothing of a conversation that was deleted just now, or that a later release
	 * wrote: neither must fail the whole list.
	 */
	private List<Step> read(Owned owned, int from, int to) {
		List<Entry> entries = this.store.read(owned.id(), from, to);
		return (entries.size() == to - from && entries.stream().allMatch(StoredFormat::canRead))
				? entries.stream().map(StoredFormat::read).toList() : List.of();
	}

}
