package dev.toolcall.web;

import dev.toolcall.chat.ChatRequest;

import org.springframework.http.HttpRequest;

/**
 * Adjusts the request of each run that the chat endpoint starts, such as with a system
 * prompt or context values. Beans of this type are applied in their order.
 */
@FunctionalInterface
public interface ChatRequestCustomizer {

	/**
	 * Adjust a request. This may block, and runs with the caller's security context. To
	 * refuse, throw a {@code ResponseStatusException}, whose reason the browser is shown.
	 * @param request the request, to which no message may be added
	 * @param http the browser's request, for its address and headers
	 * @return the request to run
	 */
	ChatRequest customize(ChatRequest request, HttpRequest http);

}
