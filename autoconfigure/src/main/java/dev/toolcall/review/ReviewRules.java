package dev.toolcall.review;

import java.util.Collections;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;

import dev.toolcall.Internal;
import dev.toolcall.tool.RunScope;
import dev.toolcall.tool.ToolArguments;
import dev.toolcall.tool.ToolDefinitionException;
import dev.toolcall.tool.ToolFunction;
import dev.toolcall.tool.ToolInvocation;
import dev.toolcall.tool.ToolRegistry;
import org.jspecify.annotations.Nullable;

import org.springframework.util.Assert;

/**
 * Applies a tool's {@code reviewer} and {@code reviewWhen}. A rule that gives no clear
 * answer sends a call to review, and lets nobody decide it.
 */
@Internal
public final class ReviewRules {

	private static final String REQUESTER = "requester";

	private static final String CONTEXT = "context";

	private final ReviewSecurity security;

	private final ToolRegistry registry;

	public ReviewRules(ReviewSecurity security, ToolRegistry registry) {
		this.security = security;
		this.registry = registry;
	}

	/**
	 * Check that a reviewed tool's calls can be reviewed.
	 * @throws ToolDefinitionException if they cannot
	 */
	public void check(ToolFunction tool) {
		if (tool.reviewer().isEmpty()) {
			throw ToolDefinitionException.of(tool, "it has a reviewWhen, and no reviewer. Say who may approve its "
					+ "calls, for instance with reviewer = \"hasRole('SUPERVISOR')\".", null);
		}
		check(tool, "reviewer", tool.reviewer());
		if (!tool.reviewWhen().isEmpty()) {
			check(tool, "reviewWhen", tool.reviewWhen());
		}
		if (!this.security.canSignIn()) {
			throw ToolDefinitionException.of(tool,
					"an approved call runs as its requester, and there is no way to "
							+ "sign them in again. Declare a RequesterAuthenticator bean, or one UserDetailsService.",
					null);
		}
	}

	private void check(ToolFunction tool, String attribute, String expression) {
		Set<String> arguments = arguments().names(tool);
		Set<String> known = new TreeSet<>(arguments);
		known.addAll(Set.of(REQUESTER, CONTEXT));
		try {
			for (String variable : this.security.check(expression, known)) {
				Assert.isTrue(!arguments.contains(variable) || !Set.of(REQUESTER, CONTEXT).contains(variable),
						() -> "#" + variable + " is the grant's, and also an argument. Rename the argument.");
			}
		}
		catch (IllegalArgumentException ex) {
			throw ToolDefinitionException.of(tool,
					"its " + attribute + " \"" + expression + "\" cannot be evaluated: " + ex.getMessage(), ex);
		}
	}

	/** Return whether a call needs a review. */
	boolean needsReview(ToolInvocation invocation, @Nullable String requester) {
		String when = Objects.requireNonNull(invocation.tool()).reviewWhen();
		return when.isEmpty() || !Boolean.FALSE.equals(this.security.evaluate(when,
				variables(arguments().of(invocation), requester, RunScope.of(invocation.context()))));
	}

	/** Return whether this thread's caller passes a review's rule, as it is today. */
	boolean isReviewer(Review review) {
		ToolFunction tool = this.registry.snapshot().all().find(review.tool());
		String rule = (tool != null && !tool.reviewer().isEmpty()) ? tool.reviewer() : review.call().terms().reviewer();
		Map<String, @Nullable Object> arguments = (tool != null) ? arguments().of(tool, review.arguments()) : Map.of();
		return Boolean.TRUE
			.equals(this.security.evaluate(rule, variables(arguments, review.requester(), review.call().scope())));
	}

	private static Map<String, @Nullable Object> variables(Map<String, @Nullable Object> arguments,
			@Nullable String requester, RunScope scope) {
		Map<String, @Nullable Object> variables = new HashMap<>(arguments);
		variables.put(REQUESTER, requester);
		variables.put(CONTEXT, Collections.unmodifiableMap(scope.values()));
		return variables;
	}

	private ToolArguments arguments() {
		return new ToolArguments(this.registry.runner().extensions());
	}

}
