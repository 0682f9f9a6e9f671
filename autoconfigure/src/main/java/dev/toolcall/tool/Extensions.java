package dev.toolcall.tool;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;

import dev.toolcall.Internal;

/**
 * The application's filters, interceptors, sets and policies, in order. Each kind is
 * looked up on first use and not before, so that one of them may itself depend on the
 * registry or the orchestrator.
 */
@Internal
public final class Extensions {

	private final Function<Class<?>, List<?>> lookup;

	private final Map<Class<?>, List<?>> found = new ConcurrentHashMap<>();

	public Extensions(Function<Class<?>, List<?>> lookup) {
		this.lookup = lookup;
	}

	public static Extensions none() {
		return new Extensions((type) -> List.of());
	}

	@SuppressWarnings("unchecked")
	public <T> List<T> get(Class<T> type) {
		List<?> extensions = this.found.get(type);
		if (extensions == null) {
			// Not computeIfAbsent: the lookup creates beans, which may ask for others.
			extensions = this.lookup.apply(type);
			this.found.put(type, extensions);
		}
		return (List<T>) extensions;
	}

	/** Return these extensions, with one more after the others of its kind. */
	public <T> Extensions plus(Class<T> type, T extension) {
		return new Extensions((wanted) -> {
			List<Object> extensions = new ArrayList<>(get(wanted));
			if (wanted == type) {
				extensions.add(extension);
			}
			return extensions;
		});
	}

}
