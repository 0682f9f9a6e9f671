package dev.toolcall.result;

import java.util.ArrayDeque;
import java.util.Collections;
import java.util.Deque;
import java.util.IdentityHashMap;
import java.util.Set;

import org.jspecify.annotations.Nullable;
import tools.jackson.databind.BeanDescription;
import tools.jackson.databind.JacksonModule;
import tools.jackson.databind.SerializationConfig;
import tools.jackson.databind.SerializationContext;
import tools.jackson.databind.ValueSerializer;
import tools.jackson.databind.ser.ValueSerializerModifier;
import tools.jackson.databind.ser.bean.BeanSerializerBase;

/**
 * Cuts a reference to an object from within that object, as an order's line has to its
 * order. An object that merely occurs twice is written twice.
 */
@SuppressWarnings("serial")
final class BackReferences extends ValueSerializerModifier implements GuardedSerializer.Guard {

	/**
	 * A many-to-many relation has exponentially many paths. So past this many cuts, an
	 * object that has led to one is not written again.
	 */
	private static final int MOST_FREE_CUTS = 1000;

	static JacksonModule module() {
		return new ResultModule(BackReferences.class, (setup) -> setup.addSerializerModifier(new BackReferences()));
	}

	@Override
	public ValueSerializer<?> modifySerializer(SerializationConfig config, BeanDescription.Supplier bean,
			ValueSerializer<?> serializer) {
		return (serializer instanceof BeanSerializerBase && serializer.properties().hasNext())
				? new GuardedSerializer(serializer, this) : serializer;
	}

	@Override
	public @Nullable Omission enter(Object value, ValueSerializer<?> serializer, SerializationContext context) {
		Trail trail = (Trail) context.getAttribute(Trail.class);
		if (trail == null) {
			trail = new Trail();
			context.setAttribute(Trail.class, trail);
		}
		// With @JsonIdentityInfo, Jackson writes a reference of its own.
		if (!serializer.usesObjectId() && trail.cuts(value)) {
			return Omission.BACK_REFERENCE;
		}
		trail.open.push(value);
		return null;
	}

	@Override
	public void leave(SerializationContext context) {
		((Trail) context.getAttribute(Trail.class)).open.pop();
	}

	/** The way to the object that is being written, within one result. */
	private static final class Trail {

		private final Deque<Object> open = new ArrayDeque<>(4);

		private final Set<Object> withCuts = Collections.newSetFromMap(new IdentityHashMap<>(2));

		private int count;

		boolean cuts(Object value) {
			boolean cut = isOpen(value) || (this.count > MOST_FREE_CUTS && this.withCuts.contains(value));
			if (cut) {
				this.count++;
				this.withCuts.addAll(this.open);
			}
			return cut;
		}

		@SuppressWarnings("ReferenceEquality")
		private boolean isOpen(Object value) {
			for (Object outer : this.open) {
				if (outer == value) {
					return true;
				}
			}
			return false;
		}

	}

}
