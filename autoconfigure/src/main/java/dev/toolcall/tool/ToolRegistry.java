package dev.toolcall.tool;

import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;

import dev.toolcall.Internal;
import dev.toolcall.concurrent.CallerContext;
import dev.toolcall.concurrent.Ids;
import dev.toolcall.concurrent.ToolThreads;
import dev.toolcall.model.ToolCall;
import dev.toolcall.model.ToolDefinition;
import dev.toolcall.schema.Schemas;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Mono;

import org.springframework.util.Assert;

/**
 * The application's tools: those registered here, and those of each {@link ToolSet}. All
 * methods are safe while runs are under way.
 */
public class ToolRegistry {

	private volatile ToolRuntime runtime;

	private final Map<String, ToolFunction> registered = new HashMap<>();

	private final Map<String, Boolean> switches = new HashMap<>();

	private volatile @Nullable Snapshot snapshot;

	@Internal
	public ToolRegistry(ToolRuntime runtime) {
		this.runtime = runtime;
	}

	/** Return an empty registry with default settings, which needs no application. */
	public static ToolRegistry create() {
		Schemas schemas = Schemas.standalone();
		return new ToolRegistry(new ToolRuntime(schemas,
				new ToolRunner(ToolSettings.DEFAULTS, schemas.mapper(), ToolThreads.shared(), Extensions.none()),
				ToolOverrides.NONE));
	}

	/**
	 * Add a tool.
	 * @param tool the tool
	 * @throws ToolDefinitionException if its name is taken
	 */
	public void register(ToolFunction tool) {
		replace(List.of(), List.of(tool));
	}

	/**
	 * Add an object's {@link Tool @Tool} methods: all of them or, if one is wrong, none.
	 * @param instance the object
	 */
	public void registerAnnotated(Object instance) {
		replace(List.of(), methods().annotated(instance));
	}

	/**
	 * Add the public methods of an object whose class cannot be annotated.
	 * @param instance the object
	 * @param only the names of the methods to add; with none, all but those of
	 * {@code Object}
	 */
	public void registerPublicMethods(Object instance, String... only) {
		replace(List.of(), methods().publicMethods(instance, List.of(only)));
	}

	/**
	 * Take a registered tool away. A call that has started is not stopped.
	 * @param name the tool's name
	 * @return whether it was registered
	 */
	public synchronized boolean remove(String name) {
		if (this.registered.remove(name) == null) {
			return false;
		}
		this.switches.remove(name);
		this.snapshot = null;
		return true;
	}

	/**
	 * Put a tool on offer, or take it off.
	 * @param name the tool's name
	 * @param enabled whether it is on offer
	 * @throws IllegalArgumentException if there is no such tool
	 */
	public void setEnabled(String name, boolean enabled) {
		Assert.isTrue(isRegistered(name) || snapshot().all().find(name) != null,
				() -> "There is no tool named '" + name + "'. ToolRegistry.status() lists the tools.");
		synchronized (this) {
			this.switches.put(name, enabled);
			this.snapshot = null;
		}
	}

	/** Return what a model is told of the enabled tools, sorted by name. */
	public List<ToolDefinition> definitions() {
		return snapshot().enabled().definitions();
	}

	/** Return all the tools, enabled or not, sorted by name. */
	public List<ToolStatus> status() {
		Snapshot snapshot = snapshot();
		return snapshot.all()
			.tools()
			.stream()
			.map((tool) -> new ToolStatus(tool, snapshot.enabled().find(tool.name()) != null))
			.toList();
	}

	/**
	 * Run one call, and wait for it. It passes all the checks of the loop but the
	 * filters, since the application chose the tool. A call that needs approval is
	 * refused, and one that needs a review goes there.
	 * @param name the tool's name
	 * @param argumentsJson the arguments
	 * @return the result, which tells of any failure
	 */
	public ToolResult invoke(String name, String argumentsJson) {
		ToolCall call = new ToolCall("call_" + Ids.next(), name, Objects.requireNonNullElse(argumentsJson, ""));
		return invokeAll(List.of(call), false).get(0);
	}

	/** Return the tools that the filters leave this thread's caller, outside any run. */
	@Internal
	public ToolCatalog offered() {
		return runner().gate().offer(snapshot().enabled());
	}

	/**
	 * Run a reply's calls to the {@link #offered()} tools, together where they may be.
	 */
	@Internal
	public List<ToolResult> invokeAll(List<ToolCall> calls) {
		return invokeAll(calls, true);
	}

	private List<ToolResult> invokeAll(List<ToolCall> calls, boolean filtered) {
		CallerContext.assertMayBlock("ToolRegistry.invoke", "Call it from a thread that may block.");
		ready().block();
		return new DirectCalls(runner(), filtered ? offered() : snapshot().enabled(), filtered).run(calls);
	}

	/** Become an application's registry, under its settings and safeguards. */
	@Internal
	public synchronized void join(ToolRuntime runtime) {
		if (this.runtime != runtime) {
			this.runtime = runtime;
			this.registered.replaceAll((name, tool) -> runtime.overrides().apply(tool));
			this.snapshot = null;
		}
	}

	/** Remove some tools and add others, in one step or not at all. */
	@Internal
	public synchronized void replace(Collection<String> names, Collection<ToolFunction> tools) {
		List<ToolFunction> added = new ToolCatalog(tools).tools()
			.stream()
			.map(this.runtime.overrides()::apply)
			.toList();
		for (ToolFunction tool : added) {
			ToolFunction other = this.registered.get(tool.name());
			if (other != null && !names.contains(tool.name())) {
				throw ToolDefinitionException.clash(other, tool);
			}
		}
		names.forEach(this.registered::remove);
		added.forEach((tool) -> this.registered.put(tool.name(), tool));
		this.snapshot = null;
	}

	/** Return the enabled tools of some objects, which are not registered. */
	@Internal
	public List<ToolFunction> adopt(List<Object> instances) {
		return instances.stream()
			.flatMap((instance) -> ((instance instanceof ToolFunction tool) ? List.of(tool)
					: methods().annotated(instance))
				.stream())
			.map(this.runtime.overrides()::apply)
			.filter(ToolFunction::enabled)
			.toList();
	}

	/** Return the tools as they are now, having asked each set. */
	@Internal
	public Snapshot snapshot() {
		List<ToolSet> sets = sets();
		List<ToolFunction> supplied = sets.isEmpty() ? List.of() : new ArrayList<>();
		sets.forEach((set) -> supplied.addAll(set.tools()));
		Snapshot snapshot = this.snapshot;
		return (snapshot != null && snapshot.supplied().equals(supplied)) ? snapshot : rebuild(supplied);
	}

	private synchronized Snapshot rebuild(List<ToolFunction> supplied) {
		List<ToolFunction> tools = new ArrayList<>(this.registered.values());
		supplied.stream().distinct().map(this.runtime.overrides()::apply).forEach(tools::add);
		ToolCatalog all = new ToolCatalog(tools);
		List<ToolFunction> enabled = all.tools().stream().filter(this::isEnabled).toList();
		Snapshot snapshot = new Snapshot(all, (enabled.size() == tools.size()) ? all : new ToolCatalog(enabled),
				supplied, Map.copyOf(this.registered));
		this.snapshot = snapshot;
		return snapshot;
	}

	/**
	 * Return whether a tool of a snapshot has been neither disabled nor removed since.
	 */
	@Internal
	@SuppressWarnings("ReferenceEquality")
	public boolean stillOffers(Snapshot snapshot, String name) {
		if (snapshot == this.snapshot || snapshot.enabled().find(name) == null) {
			return true;
		}
		synchronized (this) {
			return this.switches.getOrDefault(name, true)
					&& (isRegistered(name) || !snapshot.registered().containsKey(name));
		}
	}

	/** Return a signal that every set has loaded. */
	@Internal
	public Mono<Void> ready() {
		List<ToolSet> sets = sets();
		return sets.isEmpty() ? Mono.empty() : Mono.when(sets.stream().map(ToolSet::ready).toList());
	}

	@Internal
	public List<ToolSet> sets() {
		return runner().extensions().get(ToolSet.class);
	}

	/** Whether some set may yet supply a tool or group of this name. */
	@Internal
	public boolean expects(String name) {
		return sets().stream().anyMatch((set) -> set.expects(name));
	}

	/** Report the configured overrides that name no tool, once every set has loaded. */
	@Internal
	public void reportUnmatchedOverrides(Consumer<List<String>> report) {
		if (this.runtime.overrides().unmatched(registered()).isEmpty()) {
			return;
		}
		Mono<List<String>> unmatched = Mono
			.fromSupplier(() -> this.runtime.overrides().unmatched(snapshot().all().tools()))
			.map((names) -> names.stream().filter((name) -> !expects(name)).toList())
			.filter((names) -> !names.isEmpty())
			.doOnNext(report);
		(sets().isEmpty() ? unmatched : ready().then(runner().threads().offload(unmatched))).onErrorComplete()
			.subscribe();
	}

	/** Return the registered tools, without asking any set. */
	@Internal
	public synchronized List<ToolFunction> registered() {
		return new ToolCatalog(this.registered.values()).tools();
	}

	@Internal
	public MethodTools methods() {
		return this.runtime.methods();
	}

	@Internal
	public Schemas schemas() {
		return this.runtime.schemas();
	}

	@Internal
	public ToolRunner runner() {
		return this.runtime.runner();
	}

	private synchronized boolean isRegistered(String name) {
		return this.registered.containsKey(name);
	}

	private boolean isEnabled(ToolFunction tool) {
		return this.switches.getOrDefault(tool.name(), tool.enabled());
	}

	/**
	 * The tools at one moment.
	 *
	 * @param all every tool
	 * @param enabled those on offer
	 * @param supplied what the sets returned
	 * @param registered the tools that come from no set, by name
	 */
	@Internal
	public record Snapshot(ToolCatalog all, ToolCatalog enabled, List<ToolFunction> supplied,
			Map<String, ToolFunction> registered) {
	}

}
