package dev.toolcall.schema.types;

import java.lang.reflect.Modifier;
import java.math.BigDecimal;
import java.math.BigInteger;

import com.fasterxml.jackson.annotation.JsonIgnore;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.BeanDescription;
import tools.jackson.databind.JavaType;
import tools.jackson.databind.deser.ValueInstantiator;
import tools.jackson.databind.deser.bean.BeanAsArrayBuilderDeserializer;
import tools.jackson.databind.deser.bean.BeanAsArrayDeserializer;
import tools.jackson.databind.deser.bean.BeanDeserializerBase;

import org.springframework.core.KotlinDetector;
import org.springframework.util.ClassUtils;
import org.springframework.util.ReflectionUtils;

/**
 * What Jackson's ways of creating a bean mean for its shape.
 */
final class Creators {

	static final String KOTLIN_MODULE = "tools.jackson.module:jackson-module-kotlin";

	private Creators() {
	}

	/** Return the simple type that a creator takes, or null if it takes none. */
	static @Nullable Class<?> scalar(ValueInstantiator creator) {
		if (creator.canCreateFromString()) {
			return String.class;
		}
		if (creator.canCreateFromBigDecimal() || creator.canCreateFromDouble()) {
			return creator.canCreateFromBigDecimal() ? BigDecimal.class : double.class;
		}
		if (creator.canCreateFromBigInteger() || creator.canCreateFromLong()) {
			return creator.canCreateFromBigInteger() ? BigInteger.class : long.class;
		}
		if (creator.canCreateFromInt()) {
			return int.class;
		}
		return creator.canCreateFromBoolean() ? boolean.class : null;
	}

	/** Refuse a bean that cannot be made from an object with named properties. */
	static void assertUsable(JavaType type, BeanDescription description, BeanDeserializerBase bean) {
		if (description.isNonStaticInnerClass()) {
			throw Shapes.undescribable(type, "it is an inner class", "Make it static");
		}
		ValueInstantiator creator = bean.getValueInstantiator();
		if (!creator.canCreateUsingDefault() && !creator.canCreateFromObjectWith()) {
			throw Shapes.undescribable(type, "Jackson finds no way to create it", wayToCreate(type.getRawClass()));
		}
		if (bean instanceof BeanAsArrayDeserializer || bean instanceof BeanAsArrayBuilderDeserializer) {
			throw Shapes.undescribable(type, "it is read from an array, which has no names",
					"Remove its @JsonFormat(shape = ARRAY)");
		}
	}

	private static String wayToCreate(Class<?> type) {
		if (KotlinDetector.isKotlinType(type)) {
			return "Add " + KOTLIN_MODULE + " to the application, and give the class a primary constructor";
		}
		return "Make it a record, or give it a constructor with no arguments or a @JsonCreator"
				+ (ClassUtils.getStaticMethod(type, "builder") != null ? ", or add @Jacksonized to Lombok's builder"
						: "");
	}

	/**
	 * Return whether Jackson's Kotlin module makes a bean, and so applies its defaults.
	 */
	static boolean knowsKotlin(ValueInstantiator creator) {
		return creator.getClass().getName().startsWith("tools.jackson.module.kotlin.");
	}

	/** Refuse a bean with no properties that has fields: it would always arrive empty. */
	static void assertStateless(JavaType type) {
		ReflectionUtils.doWithFields(type.getRawClass(), (field) -> {
			if (!Modifier.isStatic(field.getModifiers()) && !Modifier.isTransient(field.getModifiers())
					&& !field.isSynthetic() && !field.isAnnotationPresent(JsonIgnore.class)) {
				throw Shapes.undescribable(type, "Jackson sees none of its fields",
						"Make it a record, or give it public getters and setters or public fields");
			}
		});
	}

}
