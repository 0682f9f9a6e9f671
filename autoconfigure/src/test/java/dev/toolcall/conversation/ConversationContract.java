package dev.toolcall.conversation;

import org.junit.jupiter.api.Nested;

/**
 * The one contract that every store keeps.
 */
abstract class ConversationContract {

	abstract ConversationStore store();

	@Nested
	class Histories extends HistoryContract {

		@Override
		ConversationStore store() {
			return ConversationContract.this.store();
		}

	}

	@Nested
	class Listings extends ListingContract {

		@Override
		ConversationStore store() {
			return ConversationContract.this.store();
		}

	}

	@Nested
	class Approvals extends ApprovalContract {

		@Override
		ConversationStore store() {
			return ConversationContract.this.store();
		}

	}

	@Nested
	class Grants extends GrantContract {

		@Override
		ConversationStore store() {
			return ConversationContract.this.store();
		}

	}

}
