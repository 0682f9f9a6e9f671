package dev.toolcall.endpoint;

import java.util.List;

import dev.toolcall.Internal;

import org.springframework.context.ApplicationContext;
import org.springframework.util.ClassUtils;

/**
 * Tells whether Spring Security stands in front of the application's endpoints.
 */
@Internal
public final class SecurityChains {

	private static final List<String> TYPES = List.of("org.springframework.security.web.SecurityFilterChain",
			"org.springframework.security.web.server.WebFilterChainProxy");

	private SecurityChains() {
	}

	/** Return whether there is a filter chain. What it lets through is not known. */
	public static boolean anyIn(ApplicationContext context) {
		ClassLoader loader = context.getClassLoader();
		return TYPES.stream()
			.filter((name) -> ClassUtils.isPresent(name, loader))
			.anyMatch((name) -> context.getBeanNamesForType(ClassUtils.resolveClassName(name, loader), true,
					false).length > 0);
	}

}
