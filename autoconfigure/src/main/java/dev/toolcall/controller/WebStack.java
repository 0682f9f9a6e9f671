package dev.toolcall.controller;

import org.jspecify.annotations.Nullable;

import org.springframework.core.MethodParameter;

/**
 * The argument resolvers of Spring MVC, or those of WebFlux.
 */
interface WebStack {

	/** Return whether a resolver that the application has added takes a parameter. */
	boolean isCustom(MethodParameter parameter);

	/** Return whether this thread works for a request of this stack. */
	boolean hasRequest();

	/** Return a parameter's value in that request. */
	@Nullable Object resolve(MethodParameter parameter) throws Exception;

	/** Spring Data's read paging and filters, which are a client's arguments. */
	static boolean isAdded(Object resolver) {
		String name = resolver.getClass().getName();
		return !name.startsWith("org.springframework.web.") && !name.startsWith("org.springframework.data.");
	}

}
