package dev.toolcall.result;

import java.lang.reflect.Field;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

import org.hibernate.Hibernate;
import org.hibernate.bytecode.enhance.spi.interceptor.BytecodeLazyAttributeInterceptor;
import org.hibernate.collection.spi.LazyInitializable;
import org.hibernate.engine.spi.PersistentAttributeInterceptable;
import org.hibernate.proxy.HibernateProxy;
import org.jspecify.annotations.Nullable;
import tools.jackson.core.JsonGenerator;
import tools.jackson.databind.BeanDescription;
import tools.jackson.databind.JacksonModule;
import tools.jackson.databind.PropertyName;
import tools.jackson.databind.SerializationConfig;
import tools.jackson.databind.SerializationContext;
import tools.jackson.databind.ValueSerializer;
import tools.jackson.databind.cfg.MapperConfig;
import tools.jackson.databind.introspect.Annotated;
import tools.jackson.databind.introspect.AnnotatedClass;
import tools.jackson.databind.introspect.BeanPropertyDefinition;
import tools.jackson.databind.introspect.NopAnnotationIntrospector;
import tools.jackson.databind.ser.BeanPropertyWriter;
import tools.jackson.databind.ser.ValueSerializerModifier;
import tools.jackson.databind.type.CollectionType;
import tools.jackson.databind.type.MapType;

import org.springframework.core.NestedExceptionUtils;
import org.springframework.core.annotation.MergedAnnotations;
import org.springframework.util.ReflectionUtils;

/**
 * Writes what Hibernate has loaded, and loads nothing. A result is written after the
 * tool's transaction has ended, when loading would fail.
 */
@SuppressWarnings("serial")
final class HibernateEntities extends ValueSerializerModifier implements GuardedSerializer.Guard {

	static JacksonModule module() {
		return new ResultModule(HibernateEntities.class, (setup) -> {
			setup.addSerializerModifier(new HibernateEntities());
			setup.insertAnnotationIntrospector(new Proxies());
		});
	}

	@Override
	public ValueSerializer<?> modifyCollectionSerializer(SerializationConfig config, CollectionType type,
			BeanDescription.Supplier bean, ValueSerializer<?> serializer) {
		return guardIfLazy(type.getRawClass(), serializer);
	}

	@Override
	public ValueSerializer<?> modifyMapSerializer(SerializationConfig config, MapType type,
			BeanDescription.Supplier bean, ValueSerializer<?> serializer) {
		return guardIfLazy(type.getRawClass(), serializer);
	}

	/** An entity often hands its collection out behind a read-only view. */
	private ValueSerializer<?> guardIfLazy(Class<?> type, ValueSerializer<?> serializer) {
		return (LazyInitializable.class.isAssignableFrom(type)
				|| type.getName().startsWith("java.util.Collections$Unmodifiable"))
						? new GuardedSerializer(serializer, this) : serializer;
	}

	@Override
	public @Nullable Omission enter(Object value, ValueSerializer<?> serializer, SerializationContext context) {
		return canRead(value) ? null : Omission.NOT_LOADED;
	}

	@Override
	public boolean canRead(Object value) {
		try {
			return Hibernate.isInitialized(value)
					&& ((value instanceof Map<?, ?> map) ? map.size() : ((Collection<?>) value).size()) >= 0;
		}
		catch (RuntimeException ex) {
			return !isFailureToLoad(ex);
		}
	}

	@Override
	public List<BeanPropertyWriter> changeProperties(SerializationConfig config, BeanDescription.Supplier bean,
			List<BeanPropertyWriter> properties) {
		MergedAnnotations annotations = MergedAnnotations.from(bean.getBeanClass());
		if (Stream.of("jakarta.persistence.Entity", "jakarta.persistence.Embeddable")
			.anyMatch(annotations::isPresent)) {
			// A subclass of the writer has a job of its own, which a copy would lose.
			properties.replaceAll((property) -> (property.getClass() == BeanPropertyWriter.class)
					? new Attribute(property, field(bean.get(), property)) : property);
		}
		return properties;
	}

	private static @Nullable Field field(BeanDescription bean, BeanPropertyWriter property) {
		return bean.findProperties()
			.stream()
			.filter((definition) -> definition.getName().equals(property.getName()))
			.map(BeanPropertyDefinition::getInternalName)
			.findFirst()
			.map((name) -> ReflectionUtils.findField(bean.getBeanClass(), name))
			.filter(Field::trySetAccessible)
			.orElse(null);
	}

	private static boolean isUnfetched(Object entity, Field field) {
		return entity instanceof PersistentAttributeInterceptable enhanced
				&& enhanced.$$_hibernate_getInterceptor() instanceof BytecodeLazyAttributeInterceptor lazy
				&& !lazy.isAttributeLoaded(field.getName());
	}

	/** By name, since the class's parents are JPA's, which we do not compile against. */
	private static boolean isFailureToLoad(Exception ex) {
		return NestedExceptionUtils.getMostSpecificCause(ex)
			.getClass()
			.getName()
			.equals("org.hibernate.LazyInitializationException");
	}

	/** Goes before a proxy's annotations, which it has from its entity's class. */
	private static final class Proxies extends NopAnnotationIntrospector {

		@Override
		public @Nullable Object findSerializer(MapperConfig<?> config, Annotated annotated) {
			if (annotated instanceof AnnotatedClass && HibernateProxy.class.isAssignableFrom(annotated.getRawType())) {
				return new SubstituteSerializer(
						(proxy) -> Hibernate.isInitialized(proxy) ? Hibernate.unproxy(proxy) : Omission.NOT_LOADED);
			}
			return null;
		}

	}

	/**
	 * An entity's property. Its field is looked at before its getter is called, which may
	 * copy a collection, or be enhanced to load.
	 */
	private static final class Attribute extends BeanPropertyWriter {

		private final transient @Nullable Field field;

		Attribute(BeanPropertyWriter plain, @Nullable Field field) {
			super(plain);
			this.field = field;
		}

		private Attribute(Attribute other, PropertyName name) {
			super(other, name);
			this.field = other.field;
		}

		@Override
		protected BeanPropertyWriter _new(PropertyName name) {
			return new Attribute(this, name);
		}

		@Override
		public void serializeAsProperty(Object entity, JsonGenerator json, SerializationContext context)
				throws Exception {
			if (isLoaded(entity)) {
				super.serializeAsProperty(entity, json, context);
			}
			else {
				json.writeStringProperty(getName(), Omission.NOT_LOADED.text());
			}
		}

		private boolean isLoaded(Object entity) throws IllegalAccessException {
			if (this.field != null
					&& (isUnfetched(entity, this.field) || !Hibernate.isInitialized(this.field.get(entity)))) {
				return false;
			}
			try {
				// A getter may compute its value from other properties.
				return Hibernate.isInitialized(get(entity));
			}
			catch (Exception ex) {
				return !isFailureToLoad(ex);
			}
		}

	}

}
