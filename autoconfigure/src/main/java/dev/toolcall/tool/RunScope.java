package dev.toolcall.tool;

import java.math.BigDecimal;
import java.util.Map;
import java.util.function.Supplier;

import dev.toolcall.Internal;
import org.jspecify.annotations.Nullable;

import org.springframework.util.ClassUtils;
import org.springframework.util.NumberUtils;

/**
 * The {@link RunContext} of one run.
 *
 * @param values the caller's values
 * @param conversationId the conversation's id
 * @param state the conversation's state
 */
@Internal
public record RunScope(Map<String, Object> values, @Nullable String conversationId,
		ToolState state) implements RunContext {

	@Override
	@SuppressWarnings("unchecked")
	public <T> @Nullable T get(String key, Class<T> type) {
		Object value = this.values.get(key);
		Class<?> boxed = ClassUtils.resolvePrimitiveIfNecessary(type);
		if (value == null || boxed.isInstance(value)) {
			return (T) value;
		}
		// A paused run's values come back from JSON, which has one kind of number.
		if (value instanceof Number number && Number.class.isAssignableFrom(boxed)) {
			Number converted = NumberUtils.convertNumberToTargetClass(number, boxed.asSubclass(Number.class));
			if (new BigDecimal(converted.toString()).compareTo(new BigDecimal(number.toString())) == 0) {
				return (T) converted;
			}
		}
		throw new IllegalArgumentException("Context value '%s' is a %s, and cannot be read as a %s".formatted(key,
				value.getClass().getName(), type.getName()));
	}

	/**
	 * Create the context of one call in this run.
	 * @param callId the provider's id for the call
	 * @param idempotencyKey gives the call's key, the same each time
	 * @return the context
	 */
	public ToolContext forCall(String callId, Supplier<String> idempotencyKey) {
		return new CallScope(this, callId, idempotencyKey);
	}

	/** Return the run of a call whose context {@link #forCall} made. */
	public static RunScope of(ToolContext call) {
		return ((CallScope) call).run();
	}

	private record CallScope(RunScope run, String callId, Supplier<String> key) implements ToolContext {

		@Override
		public <T> @Nullable T get(String name, Class<T> type) {
			return this.run.get(name, type);
		}

		@Override
		public @Nullable String conversationId() {
			return this.run.conversationId();
		}

		@Override
		public ToolState state() {
			return this.run.state();
		}

		@Override
		public String idempotencyKey() {
			return this.key.get();
		}

	}

}
