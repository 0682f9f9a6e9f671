package dev.toolcall.schema.types;

import java.lang.annotation.Annotation;
import java.lang.reflect.Modifier;
import java.util.Collection;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

import com.fasterxml.jackson.annotation.JsonTypeInfo;
import dev.toolcall.schema.types.Conventions.Hint;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.DeserializationContext;
import tools.jackson.databind.PropertyName;
import tools.jackson.databind.cfg.MapperConfig;
import tools.jackson.databind.deser.AbstractDeserializer;
import tools.jackson.databind.introspect.Annotated;
import tools.jackson.databind.introspect.AnnotatedClass;
import tools.jackson.databind.introspect.BeanPropertyDefinition;
import tools.jackson.databind.introspect.NopAnnotationIntrospector;
import tools.jackson.databind.json.JsonMapper;
import tools.jackson.databind.jsontype.NamedType;

/**
 * Tells Jackson two things that its own annotations do not: the names that hints give,
 * and a tag for a hierarchy that declares none.
 */
final class HintIntrospector extends NopAnnotationIntrospector {

	private final JsonMapper application;

	private final Conventions conventions;

	HintIntrospector(JsonMapper application, Conventions conventions) {
		this.application = application;
		this.conventions = conventions;
	}

	@Override
	public @Nullable PropertyName findNameForDeserialization(MapperConfig<?> config, Annotated member) {
		for (Annotation annotation : member.annotations().toList()) {
			Hint hint = this.conventions.hint(annotation);
			if (hint != null && !hint.name().isEmpty()) {
				return PropertyName.construct(hint.name());
			}
		}
		return null;
	}

	@Override
	public @Nullable PropertyName findNameForSerialization(MapperConfig<?> config, Annotated member) {
		// Jackson joins a property's field and getter only if they agree on its name
		return findNameForDeserialization(config, member);
	}

	@Override
	public JsonTypeInfo.@Nullable Value findPolymorphicTypeInfo(MapperConfig<?> config, Annotated annotated) {
		if (!(annotated instanceof AnnotatedClass type) || !isUntagged(type)) {
			return null;
		}
		DeserializationContext context = this.application._deserializationContext();
		Collection<NamedType> subtypes = config.getSubtypeResolver()
			.collectAndResolveSubtypesByClass(context.getConfig(), type);
		boolean deduced = declared(type) != null;
		if (subtypes.size() < 2) {
			// A subtype inherits deduction, but has nothing to deduce
			return deduced ? tagging(JsonTypeInfo.Id.NONE, "") : null;
		}
		if (!deduced && !(context.findNonContextualValueDeserializer(
				context.constructType(type.getRawType())) instanceof AbstractDeserializer)) {
			return null;
		}
		return tagging(JsonTypeInfo.Id.SIMPLE_NAME, freeTag(subtypes, context));
	}

	private static JsonTypeInfo.Value tagging(JsonTypeInfo.Id id, String tag) {
		return JsonTypeInfo.Value.construct(id, JsonTypeInfo.As.PROPERTY, tag, null, false, null);
	}

	/** Return whether the application's own JSON for a type names no subtype. */
	boolean isUntagged(AnnotatedClass type) {
		JsonTypeInfo.Value declared = declared(type);
		if (declared != null) {
			return declared.getIdType() == JsonTypeInfo.Id.DEDUCTION;
		}
		Class<?> raw = type.getRawType();
		return Modifier.isAbstract(raw.getModifiers()) && !raw.isPrimitive() && !raw.isArray() && !raw.isEnum()
				&& !raw.getName().startsWith("java.");
	}

	private JsonTypeInfo.@Nullable Value declared(AnnotatedClass type) {
		MapperConfig<?> config = this.application.deserializationConfig();
		return config.getAnnotationIntrospector().findPolymorphicTypeInfo(config, type);
	}

	private static String freeTag(Collection<NamedType> subtypes, DeserializationContext context) {
		Set<String> taken = subtypes.stream()
			.map((subtype) -> context.introspectBeanDescription(context.constructType(subtype.getType())))
			.flatMap((bean) -> bean.findProperties().stream())
			.map(BeanPropertyDefinition::getName)
			.collect(Collectors.toSet());
		return Stream.of("type", "kind").filter((tag) -> !taken.contains(tag)).findFirst().orElse("_type");
	}

}
