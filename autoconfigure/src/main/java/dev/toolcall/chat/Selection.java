package dev.toolcall.chat;

import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;

import dev.toolcall.chat.ChatException.Reason;
import dev.toolcall.model.ToolChoice;
import dev.toolcall.tool.RunScope;
import dev.toolcall.tool.ToolCatalog;
import dev.toolcall.tool.ToolFilter;
import dev.toolcall.tool.ToolFunction;
import dev.toolcall.tool.ToolRegistry.Snapshot;
import dev.toolcall.tool.ToolSet;
import dev.toolcall.tool.ToolState;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Mono;

/**
 * Chooses a run's tools, afresh for each turn: the registry's, less what the request
 * leaves out, through the filters. While nothing changes it hands out the same lists, so
 * that what was made of them is used again.
 */
final class Selection implements ToolFilter.Context {

	private final Engine engine;

	private final Spec spec;

	private final Goal goal;

	private final RunScope scope;

	private final Set<String> requested;

	private @Nullable Offer last;

	Selection(RunState run, Collection<String> resumed) {
		Spec spec = run.spec();
		Goal goal = run.goal();
		this.engine = run.engine();
		this.spec = spec;
		this.goal = goal;
		this.scope = new RunScope(spec.context, run.conversation().id(), run.history().state());
		Set<String> requested = new HashSet<>(resumed);
		requested.addAll((spec.picks != null) ? spec.picks : List.of());
		requested.addAll((spec.granted != null) ? spec.granted.requested() : List.of());
		if (goal.target() != null) {
			requested.add(goal.target());
		}
		this.requested = Collections.unmodifiableSet(requested);
	}

	/** Choose now, unless that may block. */
	Mono<Offer> next() {
		Offer offer = mayBlock() ? null : choose(false);
		return (offer != null) ? Mono.just(offer)
				: this.engine.runner().threads().offload(Mono.fromSupplier(() -> choose(true)));
	}

	RunScope scope() {
		return this.scope;
	}

	private boolean mayBlock() {
		for (ToolFilter filter : this.engine.filters()) {
			if (filter.blocking()) {
				return true;
			}
		}
		for (ToolSet set : this.engine.registry().sets()) {
			if (set.blocking()) {
				return true;
			}
		}
		return false;
	}

	/** Choose, or give null if a filter would block on a thread that must not. */
	@SuppressWarnings("ReferenceEquality")
	private @Nullable Offer choose(boolean offloaded) {
		Offer last = this.last;
		Snapshot snapshot = this.engine.registry().snapshot();
		if (last == null) {
			checkNames(snapshot);
		}
		ToolCatalog allowed = (last != null && last.snapshot() == snapshot) ? last.allowed() : allow(snapshot);
		List<ToolFunction> tools = filter(allowed.tools(), offloaded);
		if (tools == null) {
			return null;
		}
		if (this.spec.granted != null && this.spec.granted.exact()) {
			tools = granted(tools);
		}
		ToolCatalog shown;
		if (tools.equals(allowed.tools())) {
			shown = allowed;
		}
		else {
			shown = new ToolCatalog(tools);
			shown = (last != null && shown.tools().equals(last.shown().tools())) ? last.shown() : shown;
		}
		this.last = new Offer(this.engine.registry(), snapshot, allowed, shown);
		return this.last;
	}

	private ToolCatalog allow(Snapshot snapshot) {
		ToolCatalog own = pick(snapshot.enabled(), this.engine.settings().tools());
		ToolCatalog allowed = pick(own, this.spec.picks).plus(this.spec.extras);
		return (this.spec.granted != null) ? new ToolCatalog(granted(allowed.tools())) : allowed;
	}

	private List<ToolFunction> granted(List<ToolFunction> tools) {
		Set<String> names = Objects.requireNonNull(this.spec.granted).names();
		return tools.stream()
			.filter((tool) -> names.contains(tool.name()) || this.goal.tools().contains(tool))
			.toList();
	}

	private @Nullable List<ToolFunction> filter(List<ToolFunction> allowed, boolean offloaded) {
		List<ToolFunction> tools = allowed;
		List<ToolFunction> brought = this.goal.tools();
		if (tools.isEmpty() && !brought.isEmpty()) {
			return brought;
		}
		for (ToolFilter filter : this.engine.filters()) {
			// The goal's tools join where none can be taken away, but all are counted.
			if (filter.stage() == ToolFilter.Stage.REVEAL) {
				tools = Spec.concat(tools, brought);
				brought = List.of();
			}
			if (!offloaded && filter.blocksOn(tools)) {
				return null;
			}
			List<ToolFunction> passed = filter.filter(tools, this);
			tools = (passed == tools) ? tools : Collections.unmodifiableList(passed);
		}
		return Spec.concat(tools, brought);
	}

	private static ToolCatalog pick(ToolCatalog tools, @Nullable List<String> names) {
		if (names == null) {
			return tools;
		}
		List<ToolFunction> picked = new ArrayList<>();
		names.forEach((name) -> picked.addAll(tools.select(name)));
		return new ToolCatalog(picked);
	}

	private void checkNames(Snapshot snapshot) {
		List<String> own = this.engine.settings().tools();
		for (String name : Spec.concat((own != null) ? own : List.of(),
				(this.spec.picks != null) ? this.spec.picks : List.<String>of())) {
			if (snapshot.all().select(name).isEmpty() && new ToolCatalog(this.spec.extras).select(name).isEmpty()
					&& !this.engine.registry().expects(name)) {
				throw new ChatException(Reason.CONFIGURATION,
						"There is no tool or group named '" + name + "'. ToolRegistry.status() lists them.");
			}
		}
	}

	@Override
	public Set<String> requested() {
		return this.requested;
	}

	@Override
	public ToolChoice toolChoice() {
		return this.spec.toolChoice;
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
