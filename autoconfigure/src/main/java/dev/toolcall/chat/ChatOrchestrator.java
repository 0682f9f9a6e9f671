package dev.toolcall.chat;

import java.time.Duration;

import dev.toolcall.conversation.ListedConversation;
import dev.toolcall.conversation.Listing;
import dev.toolcall.model.ChatModel;
import dev.toolcall.tool.ToolFilter;
import dev.toolcall.tool.ToolInterceptor;
import dev.toolcall.tool.ToolRegistry;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Mono;

/**
 * Asks a model, runs the tools that it calls, and goes on until it answers. Safe for many
 * threads.
 */
public interface ChatOrchestrator {

	/**
	 * Ask a question, with all the tools, and wait for the answer.
	 * @param text the question
	 * @return the answer
	 * @throws ChatException unless the run ends with a whole answer
	 */
	default String ask(String text) {
		return request().user(text).call().requireCompleted().text();
	}

	/**
	 * Have the model fill in a type from a text, with no other tool on offer.
	 * @param <T> the type
	 * @param text the text
	 * @param type the type
	 * @return a value that has passed the type's schema and constraints
	 * @throws ChatException unless the run ends with such a value
	 */
	default <T> T extract(String text, Class<T> type) {
		return request().user(text).tools().extract(type);
	}

	/** Return an empty request. */
	ChatRequest request();

	/**
	 * Get at a stored conversation, without running anything.
	 * @param id the conversation's id
	 * @return the conversation, which need not exist yet
	 */
	Conversation conversation(String id);

	/**
	 * List the caller's own conversations, those that were used last first. A caller with
	 * no name has none.
	 * @param limit the most that the page may have, from 1 to 1000
	 * @param cursor the previous page's {@link Listing#next()}, or {@code null}
	 * @return a page
	 * @throws IllegalArgumentException if the limit or the cursor is no good
	 */
	default Listing<ListedConversation> conversations(int limit, @Nullable String cursor) {
		return Blocking.await(conversationsAsync(limit, cursor), "conversations()", "conversationsAsync()");
	}

	/** As {@link #conversations(int, String)}, without waiting. */
	default Mono<Listing<ListedConversation>> conversationsAsync(int limit, @Nullable String cursor) {
		return Mono.error(new UnsupportedOperationException(getClass().getName() + " cannot list conversations"));
	}

	/**
	 * Begin an orchestrator that needs no application. Within one, inject a
	 * {@link Builder}, which comes with the application's settings, store and security.
	 * @param model the model
	 * @param registry the tools
	 * @return a builder
	 */
	static Builder builder(ChatModel model, ToolRegistry registry) {
		return new DefaultOrchestratorBuilder(model, registry);
	}

	/**
	 * Builds an orchestrator, such as a second one for another provider or other tools.
	 */
	interface Builder {

		/** Ask another model, for which no fallback stands in. */
		Builder model(ChatModel model);

		/** Take the tools from another registry. They run as the application's do. */
		Builder registry(ToolRegistry registry);

		/** Keep to these tools and groups of the registry, whatever a request picks. */
		Builder tools(String... namesOrGroups);

		/** Set the system prompt of conversations that have none of their own. */
		Builder systemPrompt(@Nullable String systemPrompt);

		/** Set how many replies one run may get from the model. */
		Builder maxTurns(int maxTurns);

		/** Set how many tokens one run may spend, or {@code null} for any number. */
		Builder maxTotalTokens(@Nullable Long maxTotalTokens);

		/** Set how many tokens one prompt may have, or {@code null} for all that fit. */
		default Builder maxContextTokens(@Nullable Long maxContextTokens) {
			throw new UnsupportedOperationException("This builder has no budget for prompts");
		}

		/** Set whether a summary by the model stands in for what a prompt leaves out. */
		default Builder summarize(boolean summarize) {
			throw new UnsupportedOperationException("This builder has no summaries");
		}

		/** Set how long one run may take. */
		Builder timeout(Duration timeout);

		/** Add a filter, after the application's. */
		Builder filter(ToolFilter filter);

		/** Add an interceptor, inside the application's. */
		Builder interceptor(ToolInterceptor interceptor);

		/** Return the orchestrator. */
		ChatOrchestrator build();

	}

}
