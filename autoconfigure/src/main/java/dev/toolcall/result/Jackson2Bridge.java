package dev.toolcall.result;

import java.io.IOException;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.lang.reflect.Member;
import java.util.Collection;
import java.util.Iterator;
import java.util.Map;
import java.util.Objects;
import java.util.function.Supplier;

import com.fasterxml.jackson.databind.BeanDescription;
import com.fasterxml.jackson.databind.JsonMappingException;
import com.fasterxml.jackson.databind.JsonSerializable;
import com.fasterxml.jackson.databind.JsonSerializer;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.SerializationConfig;
import com.fasterxml.jackson.databind.SerializationFeature;
import com.fasterxml.jackson.databind.SerializerProvider;
import com.fasterxml.jackson.databind.annotation.JsonSerialize;
import com.fasterxml.jackson.databind.introspect.Annotated;
import com.fasterxml.jackson.databind.introspect.JacksonAnnotationIntrospector;
import com.fasterxml.jackson.databind.module.SimpleModule;
import com.fasterxml.jackson.databind.node.NullNode;
import com.fasterxml.jackson.databind.ser.BeanPropertyWriter;
import com.fasterxml.jackson.databind.ser.BeanSerializerModifier;
import com.fasterxml.jackson.databind.ser.PropertyWriter;
import com.fasterxml.jackson.databind.ser.ResolvableSerializer;
import com.fasterxml.jackson.databind.ser.impl.FailingSerializer;
import org.jspecify.annotations.Nullable;
import tools.jackson.core.JsonGenerator;
import tools.jackson.databind.BeanProperty;
import tools.jackson.databind.SerializationContext;
import tools.jackson.databind.ValueSerializer;
import tools.jackson.databind.jsontype.TypeSerializer;

import org.springframework.util.function.SingletonSupplier;

/**
 * Runs a serializer that was written for Jackson 2. The values that it passes on come
 * back to the application's mapper, whose mix-ins and serializers may hide a part of
 * them.
 */
final class Jackson2Bridge extends ValueSerializer<Object> {

	/** A serializer's {@code writeObject} starts afresh, with none of our attributes. */
	private static final ThreadLocal<Crossing> CROSSING = new ThreadLocal<>();

	private static final Supplier<ObjectMapper> MAPPER = SingletonSupplier
		.of(() -> new ObjectMapper().setAnnotationIntrospector(new RefusingJackson3())
			.findAndRegisterModules()
			.registerModule(new SimpleModule().setSerializerModifier(new HandingBack()))
			.disable(SerializationFeature.WRITE_DATES_AS_TIMESTAMPS));

	private final @Nullable BeanPropertyWriter oldProperty;

	private final @Nullable BeanProperty property;

	private Jackson2Bridge(@Nullable BeanPropertyWriter oldProperty, @Nullable BeanProperty property) {
		this.oldProperty = oldProperty;
		this.property = property;
	}

	static boolean isContainer(Class<?> type) {
		return Collection.class.isAssignableFrom(type) || Map.class.isAssignableFrom(type);
	}

	static ValueSerializer<Object> forClass() {
		return new Jackson2Bridge(null, null);
	}

	static ValueSerializer<Object> forProperty(Member member) {
		String cause = "";
		try {
			Iterator<PropertyWriter> properties = MAPPER.get()
				.getSerializerProviderInstance()
				.findValueSerializer(member.getDeclaringClass())
				.properties();
			while (properties.hasNext()) {
				if (properties.next() instanceof BeanPropertyWriter property && property.getMember() != null
						&& member.equals(property.getMember().getMember())
						&& property.getAnnotation(JsonSerialize.class) != null) {
					return new Jackson2Bridge(property, null);
				}
			}
		}
		catch (JsonMappingException | IllegalArgumentException ex) {
			cause = " (" + ex.getMessage() + ")";
		}
		return new WithholdingSerializer(member.getDeclaringClass().getName() + "." + member.getName()
				+ " has Jackson 2's @JsonSerialize, which cannot be applied there" + cause
				+ ". Use the one in tools.jackson.databind.annotation.");
	}

	static ValueSerializer<Object> forKey() {
		return new ValueSerializer<>() {

			@Override
			public void serialize(Object key, JsonGenerator json, SerializationContext context) {
				json.writeName(MAPPER.get().valueToTree(Map.of(key, NullNode.getInstance())).fieldNames().next());
			}

		};
	}

	@Override
	public ValueSerializer<?> createContextual(SerializationContext context, @Nullable BeanProperty property) {
		return new Jackson2Bridge(this.oldProperty, property);
	}

	@Override
	public void serialize(Object value, JsonGenerator json, SerializationContext context) {
		StringWriter text = new StringWriter();
		SerializerProvider provider = MAPPER.get().getSerializerProviderInstance();
		Crossing outer = CROSSING.get();
		CROSSING.set(new Crossing(context, this.property));
		try (com.fasterxml.jackson.core.JsonGenerator old = MAPPER.get().createGenerator(text)) {
			JsonSerializer<Object> serializer = (this.oldProperty != null && this.oldProperty.hasSerializer())
					? this.oldProperty.getSerializer()
					: provider.findPrimaryPropertySerializer(value.getClass(), this.oldProperty);
			serializer.serialize(value, old, provider);
		}
		catch (IOException ex) {
			throw new UncheckedIOException(ex);
		}
		finally {
			CROSSING.set(outer);
		}
		json.writeRawValue(text.getBuffer().isEmpty() ? "null" : text.toString());
	}

	@Override
	public void serializeWithType(Object value, JsonGenerator json, SerializationContext context, TypeSerializer type) {
		serialize(value, json, context);
	}

	/** Where Jackson 3 stands while Jackson 2 writes. */
	private record Crossing(SerializationContext context, @Nullable BeanProperty property) {

		String write(Object value, boolean tagged) {
			StringWriter text = new StringWriter();
			ValueSerializer<Object> serializer = this.context.findContentValueSerializer(value.getClass(),
					this.property);
			TypeSerializer type = tagged ? this.context.findTypeSerializer(this.context.constructType(value.getClass()))
					: null;
			try (JsonGenerator json = this.context.createGenerator(text)) {
				if (type != null) {
					serializer.serializeWithType(value, json, this.context, type);
				}
				else {
					serializer.serialize(value, json, this.context);
				}
			}
			return text.toString();
		}

	}

	/** Jackson 2 does not ask this about containers, or what an annotation has named. */
	@SuppressWarnings("serial")
	private static final class HandingBack extends BeanSerializerModifier {

		@Override
		public JsonSerializer<?> modifySerializer(SerializationConfig config, BeanDescription bean,
				JsonSerializer<?> serializer) {
			return JsonSerializable.class.isAssignableFrom(bean.getBeanClass()) ? serializer : new HandBack(serializer);
		}

	}

	/** Keeps the serializer that it replaces only for the properties that it has. */
	private static final class HandBack extends JsonSerializer<Object> implements ResolvableSerializer {

		private final JsonSerializer<?> replaced;

		HandBack(JsonSerializer<?> replaced) {
			this.replaced = replaced;
		}

		@Override
		public void serialize(Object value, com.fasterxml.jackson.core.JsonGenerator old, SerializerProvider provider)
				throws IOException {
			old.writeRawValue(Objects.requireNonNull(CROSSING.get()).write(value, false));
		}

		@Override
		public void serializeWithType(Object value, com.fasterxml.jackson.core.JsonGenerator old,
				SerializerProvider provider, com.fasterxml.jackson.databind.jsontype.TypeSerializer type)
				throws IOException {
			old.writeRawValue(Objects.requireNonNull(CROSSING.get()).write(value, true));
		}

		@Override
		public void resolve(SerializerProvider provider) throws JsonMappingException {
			if (this.replaced instanceof ResolvableSerializer resolvable) {
				resolvable.resolve(provider);
			}
		}

		@Override
		public Iterator<PropertyWriter> properties() {
			return this.replaced.properties();
		}

	}

	/** Jackson 2 would ignore a mask on a container that is meant for Jackson 3. */
	@SuppressWarnings("serial")
	private static final class RefusingJackson3 extends JacksonAnnotationIntrospector {

		@Override
		public @Nullable Object findSerializer(Annotated annotated) {
			if (isContainer(annotated.getRawType())
					&& annotated.hasAnnotation(tools.jackson.databind.annotation.JsonSerialize.class)
					&& !annotated.hasAnnotation(JsonSerialize.class)) {
				return new FailingSerializer(annotated.getName() + " has Jackson 3's @JsonSerialize, within a value "
						+ "that has Jackson 2's. Use the one in tools.jackson.databind.annotation for both.");
			}
			return super.findSerializer(annotated);
		}

	}

}
