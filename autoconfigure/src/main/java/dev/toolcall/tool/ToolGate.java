package dev.toolcall.tool;

import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Set;

import dev.toolcall.Internal;
import dev.toolcall.model.ToolChoice;
import dev.toolcall.schema.json.BindingException;
import org.jspecify.annotations.Nullable;

import org.springframework.util.StringUtils;
import org.springframework.util.function.SingletonSupplier;

/**
 * The checks that every call passes, whichever way it came in: is its tool on offer, do
 * its arguments fit, may its caller make it, and must a person approve it.
 */
@Internal
public final class ToolGate {

	private final Extensions extensions;

	private final SingletonSupplier<List<ToolFilter>> filters;

	ToolGate(Extensions extensions) {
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
	@SuppressWarnings("ReferenceEquality")
	public ToolCatalog offer(ToolCatalog all) {
		NoRun context = new NoRun();
		List<ToolFunction> tools = all.tools();
		for (ToolFilter filter : filters()) {
			List<ToolFunction> passed = (filter instanceof RunFilter) ? tools : filter.filter(tools, context);
			tools = (passed == tools) ? tools : Collections.unmodifiableList(passed);
		}
		return tools.equals(all.tools()) ? all : new ToolCatalog(tools);
	}

	/** Check one call. May block, and whatever it throws keeps the call from running. */
	Verdict check(ToolInvocation invocation, IncomingCall incoming) {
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
		return (!incoming.approved() && requiresApproval(tool, invocation)) ? new Verdict.Waits() : new Verdict.Runs();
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

		/** It has its result, without running. */
		record Ends(ToolResult result) implements Verdict {
		}

	}

	private static final class NoRun implements ToolFilter.Context {

		private final ToolState state = new ToolState();

		@Override
		public Set<String> requested() {
			return Set.of();
		}

		@Override
		public ToolChoice toolChoice() {
			return ToolChoice.auto();
		}

		@Override
		public <T> @Nullable T get(String key, Class<T> type) {
			return null;
		}

		@Override
		public @Nullable String conversationId() {
			return null;
		}

		@Override
		public ToolState state() {
			return this.state;
		}

	}

}
