package dev.toolcall.chat;

import java.util.Objects;
import java.util.Set;

import dev.toolcall.history.Grant;
import dev.toolcall.history.KeptValues;
import dev.toolcall.history.LoggedMessage;
import dev.toolcall.model.ToolChoice;
import dev.toolcall.tool.ToolCatalog;
import org.jspecify.annotations.Nullable;

/**
 * The way from a request to its {@link Grant}, and from a stored grant back to the
 * request that continues its run.
 */
final class Grants {

	private Grants() {
	}

	/**
	 * Return the request as it holds for its run.
	 * @param asked the run, under its request as that was given
	 * @param newMessage whether the request adds to the conversation
	 */
	static Spec settle(RunState asked, boolean newMessage) {
		Spec request = asked.spec();
		Grant earlier = (newMessage && request.decisions.isEmpty()) ? null : asked.history().grant();
		boolean own = earlier != null && asked.conversation().isRequester();
		Spec spec = own ? request.continuing(Objects.requireNonNull(earlier)) : request.copy();
		if (earlier != null && !own) {
			// Its calls would run as someone who never asked for them.
			spec.granted = Grant.Tools.NONE;
			spec.foreign = true;
		}
		if (earlier == null && !newMessage && !asked.history().awaitsReply() && request.picks == null
				&& asked.goal().onlyTool() == null) {
			// It can only answer a notice, and what the ended run was kept to is erased.
			spec.granted = Grant.Tools.NONE;
		}
		spec.system = system(asked, own ? earlier : null);
		KeptValues.warnOfUnkept(spec.unkept);
		return spec;
	}

	/** Return the request under which an earlier run's open calls run. */
	static Spec forOpenCalls(RunState run, LoggedMessage reply) {
		Grant grant = run.history().grant();
		Spec spec = (grant != null) ? run.spec().continuing(grant) : run.spec().copy();
		// A call that was put to a person stands, whatever this request picks.
		spec.picks = reply.isPaused() ? null : spec.picks;
		if (run.spec().granted == null) {
			KeptValues.warnOfUnkept(spec.unkept);
		}
		return spec;
	}

	/** Return what a run may do, as of a turn with these tools. */
	static Grant of(RunState run, ToolCatalog allowed, Set<String> requested) {
		return of(run, tools(run, allowed, requested));
	}

	/** Return the grant of a run that has yet to choose its tools. */
	static Grant forWordsOnly(RunState run) {
		return of(run, Grant.Tools.NONE);
	}

	private static Grant of(RunState run, Grant.Tools tools) {
		Spec spec = run.spec();
		return new Grant(run.conversation().guest(), tools, spec.system, spec.context, spec.unkept, spec.namedModel,
				spec.model, spec.options);
	}

	private static Grant.Tools tools(RunState run, ToolCatalog allowed, Set<String> requested) {
		Spec spec = run.spec();
		String only = run.goal().onlyTool();
		if (only != null) {
			return new Grant.Tools(Set.of(only), requested, true);
		}
		if (spec.toolChoice.mode() == ToolChoice.Mode.NONE) {
			return Grant.Tools.NONE;
		}
		Grant.Tools granted = spec.granted;
		// A tool that is merely absent here, as one from withTools, stays granted.
		if (granted != null && spec.picks == null && run.engine().settings().tools() == null) {
			return granted;
		}
		return new Grant.Tools(allowed.names(), requested, granted != null && granted.exact());
	}

	/** The conversation keeps its owner's system prompt. A guest's is for their run. */
	private static @Nullable String system(RunState asked, @Nullable Grant continued) {
		String given = asked.spec().system;
		String fallback = (continued != null) ? continued.system() : asked.engine().settings().systemPrompt();
		if (asked.conversation().guest() == null) {
			return asked.history().system(given, fallback);
		}
		return (given != null) ? given : (continued != null) ? fallback : asked.history().system(null, fallback);
	}

}
