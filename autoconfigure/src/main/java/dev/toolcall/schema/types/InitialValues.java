package dev.toolcall.schema.types;

import java.lang.reflect.Constructor;
import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.lang.reflect.Parameter;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;

import com.fasterxml.jackson.annotation.JsonCreator;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.DeserializationContext;
import tools.jackson.databind.deser.SettableBeanProperty;
import tools.jackson.databind.deser.ValueInstantiator;
import tools.jackson.databind.deser.bean.PropertyValueBuffer;
import tools.jackson.databind.introspect.AnnotatedWithParams;

import org.springframework.beans.BeanInstantiationException;
import org.springframework.beans.BeanUtils;
import org.springframework.core.KotlinDetector;
import org.springframework.util.ReflectionUtils;

/**
 * Gives a constructor's argument that was left out the initial value of its field. Where
 * a class has both a constructor of no arguments and one of all, as Lombok makes them,
 * Jackson calls the second, which would overwrite that value with null or zero.
 */
final class InitialValues extends ValueInstantiator.Delegating {

	/** Lombok moves the initial value of a {@code @Builder.Default} to such a method. */
	private static final String BUILDER_DEFAULT = "$default$";

	private final transient Constructor<?> creator;

	private final transient @Nullable Constructor<?> blank;

	/** By the position of the argument. */
	private final transient Map<Integer, Field> fields = new HashMap<>();

	private final transient Map<Integer, Method> builderDefaults = new HashMap<>();

	private InitialValues(ValueInstantiator delegate, Constructor<?> creator) {
		super(delegate);
		Class<?> type = creator.getDeclaringClass();
		this.creator = creator;
		this.blank = Stream.of(type.getDeclaredConstructors())
			.filter((constructor) -> constructor.getParameterCount() == 0 && constructor.trySetAccessible())
			.findFirst()
			.orElse(null);
		for (int i = 0; i < creator.getParameterCount(); i++) {
			Parameter parameter = creator.getParameters()[i];
			Method method = ReflectionUtils.findMethod(type, BUILDER_DEFAULT + parameter.getName());
			Field field = ReflectionUtils.findField(type, parameter.getName(), parameter.getType());
			if (method != null && method.trySetAccessible()) {
				this.builderDefaults.put(i, method);
			}
			else if (this.blank != null && field != null && !Modifier.isStatic(field.getModifiers())
					&& field.trySetAccessible()) {
				this.fields.put(i, field);
			}
		}
	}

	/** Return an instantiator that keeps initial values, or the given one if none has. */
	static ValueInstantiator around(ValueInstantiator instantiator) {
		AnnotatedWithParams member = instantiator.getWithArgsCreator();
		if (member == null || member.hasAnnotation(JsonCreator.class)
				|| !(member.getMember() instanceof Constructor<?> creator) || creator.getDeclaringClass().isRecord()
				|| KotlinDetector.isKotlinType(creator.getDeclaringClass())) {
			return instantiator;
		}
		InitialValues values = new InitialValues(instantiator, creator);
		return (values.fields.isEmpty() && values.builderDefaults.isEmpty()) ? instantiator : values;
	}

	boolean hasBuilderDefault(int index) {
		return this.builderDefaults.containsKey(index);
	}

	/**
	 * Return whether the class is meant to be made without this argument. It is not if
	 * its empty constructor is only there for a framework, and so is the less visible.
	 */
	boolean isBeanProperty(int index) {
		Field field = this.fields.get(index);
		return field != null && this.blank != null && !Modifier.isFinal(field.getModifiers())
				&& (Modifier.isPublic(this.blank.getModifiers()) || !Modifier.isPublic(this.creator.getModifiers()));
	}

	@Override
	public Object createFromObjectWith(DeserializationContext context, SettableBeanProperty[] properties,
			PropertyValueBuffer buffer) {
		List<SettableBeanProperty> leftOut = Stream.of(properties)
			.filter((property) -> !buffer.hasParameter(property) && property.getInjectableValueId() == null)
			.toList();
		@Nullable Object[] arguments = buffer.getParameters(context, properties);
		Object fresh = null;
		for (SettableBeanProperty property : leftOut) {
			int index = property.getCreatorIndex();
			Method method = this.builderDefaults.get(index);
			Field field = this.fields.get(index);
			if (method != null) {
				arguments[index] = ReflectionUtils.invokeMethod(method, null);
			}
			else if (field != null) {
				fresh = (fresh != null) ? fresh : fresh();
				arguments[index] = (fresh != null) ? ReflectionUtils.getField(field, fresh) : arguments[index];
			}
		}
		return createFromObjectWith(context, arguments);
	}

	/** Return null if the empty constructor is only there to forbid its own use. */
	private @Nullable Object fresh() {
		try {
			return BeanUtils.instantiateClass(Objects.requireNonNull(this.blank));
		}
		catch (BeanInstantiationException ex) {
			if (Modifier.isPublic(Objects.requireNonNull(this.blank).getModifiers())) {
				throw ex;
			}
			return null;
		}
	}

}
