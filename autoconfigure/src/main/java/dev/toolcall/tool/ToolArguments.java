package dev.toolcall.tool;

import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;

import dev.toolcall.Internal;
import dev.toolcall.schema.json.Binder.Bound;
import dev.toolcall.schema.json.BindingException;
import dev.toolcall.schema.kotlin.DefaultArguments;
import dev.toolcall.tool.ToolFunction.BeanMethod;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.json.JsonMapper;

import org.springframework.core.DefaultParameterNameDiscoverer;
import org.springframework.util.ObjectUtils;

/**
 * A call's bound arguments by name, for rules that read them: each of the schema's
 * properties as plain JSON, and each of a method's parameters as the method gets it. What
 * is filled from the caller is no argument.
 */
@Internal
public final class ToolArguments {

	private final Extensions extensions;

	public ToolArguments(Extensions extensions) {
		this.extensions = extensions;
	}

	public Set<String> names(ToolFunction tool) {
		Set<String> names = new TreeSet<>(tool.binder().schema().path("properties").propertyNames());
		names.addAll(parameters(tool).keySet());
		return names;
	}

	/** Return the arguments of a call that has passed the gate's binding. */
	public Map<String, @Nullable Object> of(ToolInvocation invocation) {
		return of(Objects.requireNonNull(invocation.tool()), invocation.bound());
	}

	/** Return the arguments in a text, or none if they do not fit the tool. */
	public Map<String, @Nullable Object> of(ToolFunction tool, String json) {
		try {
			return of(tool, tool.binder().bind(json));
		}
		catch (BindingException ex) {
			return Map.of();
		}
	}

	private Map<String, @Nullable Object> of(ToolFunction tool, Bound<?> bound) {
		Map<String, @Nullable Object> values = new HashMap<>();
		bound.json()
			.forEachEntry((name, value) -> values.put(name, JsonMapper.shared().treeToValue(value, Object.class)));
		if (tool.method() != null) {
			// A Kotlin default is known only within the call, so a rule meets a null.
			@Nullable Object[] given = DefaultArguments.erase(((Object[]) Objects.requireNonNull(bound.value())).clone());
			parameters(tool).forEach((name, index) -> values.put(name, ObjectUtils.unwrapOptional(given[index])));
		}
		return values;
	}

	private Map<String, Integer> parameters(ToolFunction tool) {
		BeanMethod method = tool.method();
		if (method == null) {
			return Map.of();
		}
		Set<Integer> supplied = new SuppliedParameters(method.method(), method.targetClass(),
				this.extensions.get(ParameterResolver.class))
			.indexes();
		String[] names = new DefaultParameterNameDiscoverer().getParameterNames(method.method());
		Map<String, Integer> indexes = new HashMap<>();
		for (int i = 0; names != null && i < names.length; i++) {
			if (names[i] != null && !supplied.contains(i)) {
				indexes.put(names[i], i);
			}
		}
		return indexes;
	}

}
