package dev.toolcall.tool;

import java.lang.reflect.UndeclaredThrowableException;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ExecutionException;

import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;
import reactor.core.Exceptions;

/**
 * Decides what the model learns of an exception. The rest goes to the log.
 */
final class ToolFailures {

	private static final Log logger = LogFactory.getLog(ToolRunner.class);

	// By name, since Spring Security is optional and a refusal must never be retried.
	private static final Set<String> DENIALS = Set.of("org.springframework.security.access.AccessDeniedException",
			"org.springframework.security.core.AuthenticationException");

	private ToolFailures() {
	}

	/** Return whether trying again would end the same way. */
	static boolean isFinal(Throwable thrown) {
		Throwable cause = unwrap(thrown);
		return cause instanceof ToolException || isDenial(cause);
	}

	static ToolResult toResult(ToolInvocation invocation, Throwable thrown, boolean includeMessage) {
		Throwable cause = unwrap(thrown);
		Object tool = Objects.requireNonNullElse(invocation.tool(), "A call to an unknown tool");
		if (cause instanceof ToolException explained) {
			if (cause.getCause() != null) {
				logger.warn(tool + " failed", cause);
			}
			return invocation.fail(explained.type(),
					Objects.requireNonNullElse(cause.getMessage(), "The tool failed."));
		}
		if (isDenial(cause)) {
			logger.debug(tool + " was refused to its caller", cause);
			return denied(invocation);
		}
		logger.warn(tool + " failed", cause);
		String detail = (includeMessage && cause.getMessage() != null) ? ": " + cause.getMessage()
				: " with an internal error.";
		return invocation.fail(ToolError.Type.EXECUTION_ERROR, "The tool failed" + detail);
	}

	static ToolResult denied(ToolInvocation invocation) {
		return invocation.fail(ToolError.Type.PERMISSION_DENIED, "The user is not permitted to make this call.");
	}

	private static Throwable unwrap(Throwable thrown) {
		Throwable cause = Exceptions.unwrap(thrown);
		boolean wrapper = cause instanceof CompletionException || cause instanceof ExecutionException
				|| cause instanceof UndeclaredThrowableException;
		return (wrapper && cause.getCause() != null) ? unwrap(cause.getCause()) : cause;
	}

	private static boolean isDenial(Throwable cause) {
		for (Class<?> type = cause.getClass(); type != null; type = type.getSuperclass()) {
			if (DENIALS.contains(type.getName())) {
				return true;
			}
		}
		return false;
	}

}
