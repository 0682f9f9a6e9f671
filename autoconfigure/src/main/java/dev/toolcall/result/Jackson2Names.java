package dev.toolcall.result;

import java.util.stream.Collectors;

import com.fasterxml.jackson.annotation.JsonIgnoreProperties;
import com.fasterxml.jackson.databind.PropertyNamingStrategies.NamingBase;
import com.fasterxml.jackson.databind.annotation.JsonNaming;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JavaType;
import tools.jackson.databind.PropertyNamingStrategies;
import tools.jackson.databind.cfg.MapperConfig;
import tools.jackson.databind.introspect.Annotated;
import tools.jackson.databind.introspect.AnnotatedClass;
import tools.jackson.databind.introspect.NopAnnotationIntrospector;

import org.springframework.beans.BeanUtils;

/**
 * Honours Jackson 2's {@code @JsonNaming}, unless a class also has Jackson 3's.
 */
@SuppressWarnings("serial")
final class Jackson2Names extends NopAnnotationIntrospector {

	@Override
	public @Nullable Object findNamingStrategy(MapperConfig<?> config, AnnotatedClass annotated) {
		NamingBase names = strategy(annotated);
		return (names == null) ? null : new PropertyNamingStrategies.NamingBase() {

			@Override
			public String translate(String name) {
				return names.translate(name);
			}

		};
	}

	/** What is ignored by the name that Jackson 3 gives it stays so under the other. */
	@Override
	public JsonIgnoreProperties.Value findPropertyIgnoralByName(MapperConfig<?> config, Annotated annotated) {
		JsonIgnoreProperties ignored = annotated.getAnnotation(JsonIgnoreProperties.class);
		NamingBase names = (ignored != null) ? strategy(owner(config, annotated)) : null;
		if (names == null) {
			return JsonIgnoreProperties.Value.empty();
		}
		return JsonIgnoreProperties.Value.forIgnoredProperties(JsonIgnoreProperties.Value.from(ignored)
			.findIgnoredForSerialization()
			.stream()
			.map(names::translate)
			.collect(Collectors.toSet()));
	}

	/** Return the class whose properties an annotation at this place speaks of. */
	private static AnnotatedClass owner(MapperConfig<?> config, Annotated annotated) {
		if (annotated instanceof AnnotatedClass type) {
			return type;
		}
		JavaType type = annotated.getType();
		while (type.getContentType() != null) {
			type = type.getContentType();
		}
		return config.classIntrospectorInstance().introspectClassAnnotations(type);
	}

	private static @Nullable NamingBase strategy(AnnotatedClass annotated) {
		JsonNaming naming = annotated.getAnnotation(JsonNaming.class);
		return (naming != null && !annotated.hasAnnotation(tools.jackson.databind.annotation.JsonNaming.class)
				&& BeanUtils.instantiateClass(naming.value()) instanceof NamingBase names) ? names : null;
	}

}
