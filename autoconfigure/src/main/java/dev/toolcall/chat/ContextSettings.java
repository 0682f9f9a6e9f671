package dev.toolcall.chat;

/**
 * How an orchestrator fits its prompts.
 *
 * @param maxTokens the budget of one request, in the provider's tokens
 * @param summarize whether a summary stands in for the exchanges that are left out
 * @param unstored what fitted in conversations that have no head to keep it in
 */
record ContextSettings(long maxTokens, boolean summarize, RecentFits unstored) {

}
