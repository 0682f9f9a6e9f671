package dev.toolcall.result;

import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.util.Iterator;
import java.util.Set;
import java.util.stream.Stream;

import com.fasterxml.jackson.annotation.JsonIgnore;
import tools.jackson.databind.BeanDescription;
import tools.jackson.databind.JacksonModule;
import tools.jackson.databind.SerializationConfig;
import tools.jackson.databind.ValueSerializer;
import tools.jackson.databind.ser.PropertyWriter;
import tools.jackson.databind.ser.ValueSerializerModifier;
import tools.jackson.databind.ser.bean.BeanSerializerBase;
import tools.jackson.databind.ser.std.ToEmptyObjectSerializer;

import org.springframework.util.ReflectionUtils;

/**
 * Withholds an object that has fields and no getters, which would otherwise look empty.
 * Its fields are never read: nobody has said that they may leave the application.
 */
@SuppressWarnings("serial")
final class OpaqueObjects extends ValueSerializerModifier {

	/** What Jackson finds on containers that it does not know, such as org.json's. */
	private static final Set<String> INCIDENTAL = Set.of("empty", "mapType");

	static JacksonModule module() {
		return new ResultModule(OpaqueObjects.class, (setup) -> setup.addSerializerModifier(new OpaqueObjects()));
	}

	@Override
	public ValueSerializer<?> modifySerializer(SerializationConfig config, BeanDescription.Supplier bean,
			ValueSerializer<?> serializer) {
		boolean empty = serializer instanceof ToEmptyObjectSerializer
				|| (serializer instanceof BeanSerializerBase && saysNothing(serializer, bean.getBeanClass()));
		if (!empty || !hasState(bean.getBeanClass())) {
			return serializer;
		}
		return new WithholdingSerializer(bean.getBeanClass().getName() + " has fields and no getters. "
				+ "Give it getters or @JsonProperty, return a record in its place, or set format = TEXT.");
	}

	private static boolean saysNothing(ValueSerializer<?> serializer, Class<?> type) {
		Iterator<PropertyWriter> properties = serializer.properties();
		while (properties.hasNext()) {
			String name = properties.next().getName();
			if (!INCIDENTAL.contains(name) || ReflectionUtils.findField(type, name) != null) {
				return false;
			}
		}
		return true;
	}

	private static boolean hasState(Class<?> type) {
		return Stream.of(type.getDeclaredFields()).anyMatch(OpaqueObjects::isState)
				|| (type.getSuperclass() != null && hasState(type.getSuperclass()));
	}

	private static boolean isState(Field field) {
		return !Modifier.isStatic(field.getModifiers()) && !field.isSynthetic()
				&& !field.isAnnotationPresent(JsonIgnore.class);
	}

}
