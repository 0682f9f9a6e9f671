package dev.toolcall.result;

import java.lang.annotation.Annotation;
import java.util.Map;

import com.fasterxml.jackson.databind.JsonSerializable;
import com.fasterxml.jackson.databind.annotation.JsonSerialize;
import com.fasterxml.jackson.databind.util.Converter;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JacksonModule;
import tools.jackson.databind.JavaType;
import tools.jackson.databind.annotation.JsonSerialize.Typing;
import tools.jackson.databind.cfg.MapperConfig;
import tools.jackson.databind.introspect.Annotated;
import tools.jackson.databind.introspect.AnnotatedClass;
import tools.jackson.databind.introspect.AnnotatedMember;
import tools.jackson.databind.introspect.JacksonAnnotationIntrospector;
import tools.jackson.databind.introspect.NopAnnotationIntrospector;
import tools.jackson.databind.type.TypeFactory;
import tools.jackson.databind.util.StdConverter;

import org.springframework.beans.BeanUtils;
import org.springframework.core.annotation.AnnotationUtils;

/**
 * Honours Jackson 2's trees and its {@code @JsonSerialize}. Jackson 3 ignores that
 * annotation, and it may be a mask.
 */
@SuppressWarnings("serial")
final class Jackson2Types extends NopAnnotationIntrospector {

	private static final JsonSerialize BARE = AnnotationUtils.synthesizeAnnotation(JsonSerialize.class);

	private static final DeclaredTypes TYPES = new DeclaredTypes();

	static JacksonModule module() {
		return new ResultModule(Jackson2Types.class, (setup) -> {
			setup.appendAnnotationIntrospector(new Jackson2Types());
			setup.insertAnnotationIntrospector(new Jackson2Names());
		});
	}

	/** Jackson 3's annotation wins where there are both. */
	private static JsonSerialize annotation(Annotated annotated) {
		JsonSerialize how = annotated.getAnnotation(JsonSerialize.class);
		return (how == null || annotated.hasAnnotation(tools.jackson.databind.annotation.JsonSerialize.class)) ? BARE
				: how;
	}

	@Override
	public @Nullable Object findSerializer(MapperConfig<?> config, Annotated annotated) {
		JsonSerialize how = annotation(annotated);
		boolean whole = how.using() != BARE.using();
		boolean parts = how.contentUsing() != BARE.contentUsing() || how.keyUsing() != BARE.keyUsing()
				|| how.contentConverter() != BARE.contentConverter();
		if (annotated instanceof AnnotatedMember member) {
			return (whole || parts || how.converter() != BARE.converter())
					? Jackson2Bridge.forProperty(member.getMember()) : null;
		}
		Class<?> type = annotated.getRawType();
		boolean container = Jackson2Bridge.isContainer(type);
		return (whole || (parts && container) || JsonSerializable.class.isAssignableFrom(type))
				? Jackson2Bridge.forClass() : null;
	}

	@Override
	public @Nullable Object findKeySerializer(MapperConfig<?> config, Annotated annotated) {
		return (annotated instanceof AnnotatedClass && annotation(annotated).keyUsing() != BARE.keyUsing())
				? Jackson2Bridge.forKey() : null;
	}

	/** A class's converter may give the same class, which the bridge would hand back. */
	@Override
	@SuppressWarnings("unchecked")
	public @Nullable Object findSerializationConverter(MapperConfig<?> config, Annotated annotated) {
		JsonSerialize how = annotation(annotated);
		return (annotated instanceof AnnotatedClass && how.converter() != BARE.converter())
				? new OldConverter(BeanUtils.instantiateClass(how.converter())) : null;
	}

	@Override
	public JavaType refineSerializationType(MapperConfig<?> config, Annotated annotated, JavaType type) {
		return TYPES.refineSerializationType(config, annotated, type);
	}

	@Override
	public @Nullable Typing findSerializationTyping(MapperConfig<?> config, Annotated annotated) {
		return (annotation(annotated).typing() == JsonSerialize.Typing.STATIC) ? Typing.STATIC : null;
	}

	/** Shows Jackson 3 the types that the annotation names, as if its own did. */
	private static final class DeclaredTypes extends JacksonAnnotationIntrospector {

		@Override
		protected <A extends Annotation> @Nullable A _findAnnotation(Annotated annotated, Class<A> type) {
			JsonSerialize how = annotation(annotated);
			if (type != tools.jackson.databind.annotation.JsonSerialize.class || how.equals(BARE)) {
				return null;
			}
			return AnnotationUtils.synthesizeAnnotation(
					Map.of("as", how.as(), "keyAs", how.keyAs(), "contentAs", how.contentAs()), type, null);
		}

	}

	private static final class OldConverter extends StdConverter<Object, Object> {

		private final Converter<Object, Object> old;

		OldConverter(Converter<Object, Object> old) {
			this.old = old;
		}

		@Override
		public Object convert(Object value) {
			return this.old.convert(value);
		}

		@Override
		public JavaType getOutputType(TypeFactory types) {
			return types
				.constructType(this.old.getOutputType(com.fasterxml.jackson.databind.type.TypeFactory.defaultInstance())
					.getRawClass());
		}

	}

}
