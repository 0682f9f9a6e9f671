package dev.toolcall.tool;

import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Set;

import dev.toolcall.Internal;
import dev.toolcall.model.ToolChoice;
import dev.toolcall.schema.json.BindingException;
import org.jspecify.annotations.Nullable;
import reactor.util.context.ContextView;

import org.springframework.util.Assert;
import org.springframework.util.StringUtils;
import org.springframework.util.function.SingletonSupplier;

/**
 * The checks that every call passes, whichever way it came in: is its tool on offer, do
 * its arguments fit, may its caller make it, does it follow untrusted text, must its
 * caller approve it, and must a second person review it.
 */
@Internal
public final class ToolGate {

	private final ToolSettings settings;

	private final Extensions extensions;

	private final SingletonSupplier<List<ToolFilter>> filters;

	ToolGate(ToolSettings settings, Extensions extensions) {
		this.settings = settings;
		this.extensions = extensions;
		this.filters = SingletonSupplier.of(() -> extensions.get(ToolFilter.class)
			.stream()
			.sorted(Comparator.comparing(ToolFilter::stage))
			.toList());
	}

	/** Return the filters, in the order in which they apply. */
	public List<ToolFilter> filters() {
		return this.filters.obtain();
	}

	/**
	 * Return what the filters leave of some tools outside any run, for the caller whose
	 * thread-locals this thread has. May block.
	 */
	public ToolCatalog offer(ToolCatalog all) {
		return offer(all, new RunScope(Map.of(), null, new ToolState()), Set.of());
	}

	/** As {@link #offer(ToolCatalog)}, with what is known of a run that has ended. */
	@SuppressWarnings("ReferenceEquality")
	public ToolCatalog offer(ToolCatalog all, RunScope scope, Set<String> requested) {
		NoRun context = new NoRun(scope, requested);
		List<ToolFunction> tools = all.tools();
		for (ToolFilter filter : filters()) {
			List<ToolFunction> passed = (filter instanceof RunFilter) ? tools : filter.filter(tools, context);
			tools = (passed == tools) ? tools : Collections.unmodifiableList(passed);
		}
		return tools.equals(all.tools()) ? all : new ToolCatalog(tools);
	}

	/** Check one call. May block, and whatever it throws keeps the call from running. */
	Verdict check(ToolInvocation invocation, IncomingCall incoming, ContextView caller) {
		ToolFunction tool = invocation.tool();
		if (tool == null) {
			return new Verdict.Ends(invocation.fail(ToolError.Type.FUNCTION_NOT_FOUND,
					"There is no tool named '" + StringUtils.truncate(invocation.name()) + "'.",
					Suggestions.oneOf(incoming.offered())));
		}
		try {
			invocation.bind();
		}
		catch (BindingException ex) {
			return new Verdict.Ends(
					invocation.fail(ex.malformed() ? ToolError.Type.INVALID_JSON : ToolError.Type.VALIDATION_ERROR,
							String.valueOf(ex.getMessage())));
		}
		for (CallGuard guard : this.extensions.get(CallGuard.class)) {
			if (!guard.permits(invocation)) {
				return new Verdict.Ends(ToolFailures.denied(invocation));
			}
		}
		return askPeople(tool, invocation, incoming, caller);
	}

	/** Send a call to review, and return what the model is told of that. May block. */
	ToolResult submit(ToolInvocation invocation, IncomingCall incoming, ContextView caller) {
		String id = reviews().submit(invocation, incoming, caller);
		if (id == null) {
			return invocation.fail(ToolError.Type.PERMISSION_DENIED,
					"This call needs a review, which cannot be asked for here. It was not run.");
		}
		return invocation
			.fail(ToolError.Type.PERMISSION_DENIED,
					"This call has not happened. It waits for a person's decision, as review " + id + ".",
					"Tell the user that it waits for a person and is not done yet. Do not make the call again.")
			.inReview(id);
	}

	private Verdict askPeople(ToolFunction tool, ToolInvocation invocation, IncomingCall incoming, ContextView caller) {
		if (!incoming.approved()) {
			boolean steered = incoming.afterUntrustedText() && !tool.readOnly() && !tool.auxiliary();
			if (steered && this.settings.refuseAfterUntrusted()) {
				return new Verdict.Ends(invocation.fail(ToolError.Type.PERMISSION_DENIED,
						"The call was not run: after text from an outsider, only tools that change nothing may run."));
			}
			if (steered || requiresApproval(tool, invocation)) {
				return new Verdict.Waits();
			}
		}
		return (tool.isReviewed() && !incoming.reviewed() && reviews().applies(invocation, caller))
				? new Verdict.Reviewed() : new Verdict.Runs();
	}

	private ReviewStep reviews() {
		List<ReviewStep> steps = this.extensions.get(ReviewStep.class);
		Assert.state(!steps.isEmpty(), "A tool with a reviewer needs an application with Spring Security.");
		return steps.get(0);
	}

	private boolean requiresApproval(ToolFunction tool, ToolInvocation invocation) {
		if (tool.approval() || tool.auxiliary()) {
			return tool.approval();
		}
		for (ApprovalPolicy policy : this.extensions.get(ApprovalPolicy.class)) {
			if (policy.requiresApproval(invocation)) {
				return true;
			}
		}
		return false;
	}

	/** What is to become of a call. */
	sealed interface Verdict {

		/** It may run. */
		record Runs() implements Verdict {
		}

		/** It waits for a person. */
		record Waits() implements Verdict {
		}

		/** It goes to a second person. */
		record Reviewed() implements Verdict {
		}

		/** It has its result, without running. */
		record Ends(ToolResult result) implements Verdict {
		}

	}

	private record NoRun(RunScope scope, Set<String> requested) implements ToolFilter.Context {

		@Override
		public ToolChoice toolChoice() {
			return ToolChoice.auto();
		}

		@Override
		public <T> @Nullable T get(String key, Class<T> type) {
			return this.scope.get(key, type);
		}

		@Override
		public @Nullable String conversationId() {
			return this.scope.conversationId();
		}

		@Override
		public ToolState state() {
			return this.scope.state();
		}

	}

}
