package dev.toolcall.autoconfigure;

import java.time.Duration;
import java.time.temporal.ChronoUnit;

import org.jspecify.annotations.Nullable;

import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.boot.context.properties.bind.DefaultValue;
import org.springframework.boot.convert.DurationUnit;
import org.springframework.util.unit.DataSize;

/**
 * Settings for stored conversations.
 *
 * @param store Where conversations are kept.
 * @param maxMessages Most stored messages that a run begins with, besides the system
 * prompt.
 * @param retention How long an idle conversation is kept. By default none is removed for
 * its age.
 * @param lease How long a node that stops answering keeps its hold on a conversation.
 * @param approvalExpiry How long a call waits for a person.
 * @param memory Limits of the memory store.
 */
@ConfigurationProperties("toolcall.conversations")
record ConversationProperties(@DefaultValue("memory") Store store, @DefaultValue("200") int maxMessages,
		@DurationUnit(ChronoUnit.DAYS) @Nullable Duration retention,
		@DurationUnit(ChronoUnit.SECONDS) @DefaultValue("30s") Duration lease,
		@DurationUnit(ChronoUnit.DAYS) @DefaultValue("7d") Duration approvalExpiry, @DefaultValue Memory memory) {

	ConversationProperties {
		PropertyChecks.atLeast("toolcall.conversations.max-messages", maxMessages, 1);
		PropertyChecks.positive("toolcall.conversations.retention", retention);
		PropertyChecks.positive("toolcall.conversations.lease", lease);
		PropertyChecks.positive("toolcall.conversations.approval-expiry", approvalExpiry);
	}

	/**
	 * Where conversations are kept.
	 */
	public enum Store {

		/** In this process, for as long as there is room. */
		MEMORY,

		/** In the application's DataSource. */
		JDBC

	}

	/**
	 * Limits of the memory store.
	 *
	 * @param maxConversations Most conversations that the memory store keeps.
	 * @param maxSize Most that the conversations in the memory store may take together.
	 * @param maxMediaSize Most that the files in the memory store may take besides, in
	 * Base64. Past it the oldest are dropped.
	 */
	public record Memory(@DefaultValue("10000") int maxConversations, @DefaultValue("64MB") DataSize maxSize,
			@DefaultValue("128MB") DataSize maxMediaSize) {

		public Memory {
			PropertyChecks.atLeast("toolcall.conversations.memory.max-conversations", maxConversations, 1);
			PropertyChecks.atLeast("toolcall.conversations.memory.max-size", maxSize.toBytes(), 1);
			PropertyChecks.atLeast("toolcall.conversations.memory.max-media-size", maxMediaSize.toBytes(), 0);
		}

	}

}
