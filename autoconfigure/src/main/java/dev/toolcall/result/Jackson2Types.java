package dev.toolcall.result;

import java.io.IOException;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.lang.reflect.Member;
import java.util.Iterator;
import java.util.Map;
import java.util.function.Supplier;

import com.fasterxml.jackson.databind.JsonMappingException;
import com.fasterxml.jackson.databind.JsonSerializable;
import com.fasterxml.jackson.databind.JsonSerializer;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.SerializationFeature;
import com.fasterxml.jackson.databind.SerializerProvider;
import com.fasterxml.jackson.databind.annotation.JsonNaming;
import com.fasterxml.jackson.databind.annotation.JsonSerialize;
import com.fasterxml.jackson.databind.introspect.JacksonAnnotationIntrospector;
import com.fasterxml.jackson.databind.ser.BeanPropertyWriter;
import com.fasterxml.jackson.databind.ser.PropertyWriter;
import com.fasterxml.jackson.databind.ser.impl.FailingSerializer;
import org.jspecify.annotations.Nullable;
import tools.jackson.core.JsonGenerator;
import tools.jackson.databind.JacksonModule;
import tools.jackson.databind.PropertyNamingStrategies;
import tools.jackson.databind.SerializationContext;
import tools.jackson.databind.ValueSerializer;
import tools.jackson.databind.cfg.MapperConfig;
import tools.jackson.databind.introspect.Annotated;
import tools.jackson.databind.introspect.AnnotatedClass;
import tools.jackson.databind.introspect.AnnotatedMember;
import tools.jackson.databind.introspect.NopAnnotationIntrospector;
import tools.jackson.databind.jsontype.TypeSerializer;

import org.springframework.beans.BeanUtils;
import org.springframework.core.annotation.AnnotationUtils;
import org.springframework.util.function.SingletonSupplier;

/**
 * Lets Jackson 2 write what was meant for it: its trees, and each class or property with
 * its {@code @JsonSerialize}. Jackson 3 ignores that annotation, and it may be a mask.
 */
@SuppressWarnings("serial")
final class Jackson2Types extends NopAnnotationIntrospector {

	private static final JsonSerialize BARE = AnnotationUtils.synthesizeAnnotation(JsonSerialize.class);

	private static final Supplier<ObjectMapper> MAPPER = SingletonSupplier
		.of(() -> new ObjectMapper().setAnnotationIntrospector(new RefusingJackson3())
			.findAndRegisterModules()
			.disable(SerializationFeature.WRITE_DATES_AS_TIMESTAMPS));

	/** Appended, so that Jackson 3's annotation wins where there are both. */
	static JacksonModule module() {
		return new ResultModule(Jackson2Types.class,
				(setup) -> setup.appendAnnotationIntrospector(new Jackson2Types()));
	}

	@Override
	public @Nullable Object findSerializer(MapperConfig<?> config, Annotated annotated) {
		JsonSerialize how = annotated.getAnnotation(JsonSerialize.class);
		boolean meant = how != null && !how.equals(BARE)
				&& !annotated.hasAnnotation(tools.jackson.databind.annotation.JsonSerialize.class);
		if (annotated instanceof AnnotatedMember member) {
			return meant ? forProperty(member.getMember()) : null;
		}
		return (meant || JsonSerializable.class.isAssignableFrom(annotated.getRawType())) ? new Bridge(null) : null;
	}

	private static ValueSerializer<Object> forProperty(Member member) {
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
					return new Bridge(property);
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

	@Override
	public @Nullable Object findKeySerializer(MapperConfig<?> config, Annotated annotated) {
		JsonSerialize how = annotated.getAnnotation(JsonSerialize.class);
		return (annotated instanceof AnnotatedClass && how != null && how.keyUsing() != BARE.keyUsing())
				? new KeyBridge() : null;
	}

	@Override
	public @Nullable Object findNamingStrategy(MapperConfig<?> config, AnnotatedClass annotated) {
		JsonNaming naming = annotated.getAnnotation(JsonNaming.class);
		if (naming != null && BeanUtils.instantiateClass(
				naming.value()) instanceof com.fasterxml.jackson.databind.PropertyNamingStrategies.NamingBase names) {
			return new PropertyNamingStrategies.NamingBase() {

				@Override
				public String translate(String name) {
					return names.translate(name);
				}

			};
		}
		return null;
	}

	/** Writes a value with Jackson 2, as one of its properties if it is given. */
	private static final class Bridge extends ValueSerializer<Object> {

		private final @Nullable BeanPropertyWriter property;

		Bridge(@Nullable BeanPropertyWriter property) {
			this.property = property;
		}

		@Override
		public void serialize(Object value, JsonGenerator json, SerializationContext context) {
			StringWriter text = new StringWriter();
			SerializerProvider provider = MAPPER.get().getSerializerProviderInstance();
			try (com.fasterxml.jackson.core.JsonGenerator old = MAPPER.get().createGenerator(text)) {
				JsonSerializer<Object> serializer = (this.property != null && this.property.hasSerializer())
						? this.property.getSerializer()
						: provider.findPrimaryPropertySerializer(value.getClass(), this.property);
				serializer.serialize(value, old, provider);
			}
			catch (IOException ex) {
				throw new UncheckedIOException(ex);
			}
			json.writeRawValue(text.getBuffer().isEmpty() ? "null" : text.toString());
		}

		@Override
		public void serializeWithType(Object value, JsonGenerator json, SerializationContext context,
				TypeSerializer type) {
			serialize(value, json, context);
		}

	}

	private static final class KeyBridge extends ValueSerializer<Object> {

		@Override
		public void serialize(Object key, JsonGenerator json, SerializationContext context) {
			json.writeName(MAPPER.get().valueToTree(Map.of(key, 0)).fieldNames().next());
		}

	}

	/** Jackson 2 would in turn ignore a mask that is meant for Jackson 3. */
	private static final class RefusingJackson3 extends JacksonAnnotationIntrospector {

		@Override
		public @Nullable Object findSerializer(com.fasterxml.jackson.databind.introspect.Annotated annotated) {
			if (annotated.hasAnnotation(tools.jackson.databind.annotation.JsonSerialize.class)
					&& !annotated.hasAnnotation(JsonSerialize.class)) {
				return new FailingSerializer(annotated.getName() + " has Jackson 3's @JsonSerialize, within a value "
						+ "that has Jackson 2's. Use the one in tools.jackson.databind.annotation for both.");
			}
			return super.findSerializer(annotated);
		}

	}

}
