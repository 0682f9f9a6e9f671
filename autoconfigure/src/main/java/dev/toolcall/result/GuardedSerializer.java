package dev.toolcall.result;

import java.util.Iterator;
import java.util.Set;

import com.fasterxml.jackson.annotation.JsonFormat;
import org.jspecify.annotations.Nullable;
import tools.jackson.core.JsonGenerator;
import tools.jackson.databind.BeanProperty;
import tools.jackson.databind.SerializationConfig;
import tools.jackson.databind.SerializationContext;
import tools.jackson.databind.ValueSerializer;
import tools.jackson.databind.jsontype.TypeSerializer;
import tools.jackson.databind.ser.PropertyWriter;
import tools.jackson.databind.util.NameTransformer;

/**
 * Stands before another serializer, and lets a {@link Guard} write an {@link Omission} in
 * its place. Jackson has such a base class only from 3.1.
 */
final class GuardedSerializer extends ValueSerializer<Object> {

	private final ValueSerializer<Object> delegate;

	private final Guard guard;

	@SuppressWarnings("unchecked")
	GuardedSerializer(ValueSerializer<?> delegate, Guard guard) {
		this.delegate = (ValueSerializer<Object>) delegate;
		this.guard = guard;
	}

	@Override
	public void serialize(Object value, JsonGenerator json, SerializationContext context) {
		if (admit(value, json, context)) {
			this.delegate.serialize(value, json, context);
			this.guard.leave(context);
		}
	}

	@Override
	public void serializeWithType(Object value, JsonGenerator json, SerializationContext context, TypeSerializer type) {
		if (admit(value, json, context)) {
			this.delegate.serializeWithType(value, json, context, type);
			this.guard.leave(context);
		}
	}

	private boolean admit(Object value, JsonGenerator json, SerializationContext context) {
		Omission omission = this.guard.enter(value, this.delegate, context);
		if (omission != null) {
			json.writeString(omission.text());
		}
		return omission == null;
	}

	@Override
	public boolean isEmpty(SerializationContext context, Object value) {
		return this.guard.canRead(value) && this.delegate.isEmpty(context, value);
	}

	@Override
	public void resolve(SerializationContext context) {
		this.delegate.resolve(context);
	}

	@Override
	public ValueSerializer<?> createContextual(SerializationContext context, @Nullable BeanProperty property) {
		return around(this.delegate.createContextual(context, property));
	}

	@Override
	public ValueSerializer<?> withFilterId(Object id) {
		return around(this.delegate.withFilterId(id));
	}

	@Override
	public @Nullable ValueSerializer<?> withIgnoredProperties(Set<String> names) {
		ValueSerializer<?> changed = this.delegate.withIgnoredProperties(names);
		return (changed != null) ? around(changed) : null;
	}

	@Override
	public @Nullable ValueSerializer<?> withFormatOverrides(SerializationConfig config, JsonFormat.Value format) {
		ValueSerializer<?> changed = this.delegate.withFormatOverrides(config, format);
		return (changed != null) ? around(changed) : null;
	}

	/** An unwrapped object has no place of its own, in which an omission could stand. */
	@Override
	public ValueSerializer<Object> unwrappingSerializer(NameTransformer names) {
		ValueSerializer<Object> unwrapping = this.delegate.unwrappingSerializer(names);
		return unwrapping.isUnwrappingSerializer() ? unwrapping : this;
	}

	@Override
	public boolean usesObjectId() {
		return this.delegate.usesObjectId();
	}

	@Override
	public Class<?> handledType() {
		return this.delegate.handledType();
	}

	@Override
	public Iterator<PropertyWriter> properties() {
		return this.delegate.properties();
	}

	@Override
	public ValueSerializer<?> getDelegatee() {
		return this.delegate;
	}

	private ValueSerializer<?> around(ValueSerializer<?> changed) {
		return changed.equals(this.delegate) ? this : new GuardedSerializer(changed, this.guard);
	}

	/** Decides whether a value is written. */
	interface Guard {

		/** Return what stands in the value's place, or null to write it. */
		@Nullable Omission enter(Object value, ValueSerializer<?> serializer, SerializationContext context);

		/** Note that the value that was last let in has been written. */
		default void leave(SerializationContext context) {
		}

		/** Return whether the value may be looked into. */
		default boolean canRead(Object value) {
			return true;
		}

	}

}
