package dev.toolcall.schema.types;

import java.lang.reflect.Modifier;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

import com.fasterxml.jackson.annotation.JsonSubTypes;
import com.fasterxml.jackson.annotation.JsonTypeInfo;
import com.fasterxml.jackson.annotation.JsonTypeInfo.As;
import dev.toolcall.schema.json.JsonText;
import dev.toolcall.schema.shape.ObjectShape;
import dev.toolcall.schema.shape.Property;
import dev.toolcall.schema.shape.Shape;
import dev.toolcall.schema.shape.SimpleShape;
import dev.toolcall.schema.shape.UnionShape;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.BeanProperty;
import tools.jackson.databind.DeserializationContext;
import tools.jackson.databind.JavaType;
import tools.jackson.databind.deser.bean.BeanDeserializerBase;
import tools.jackson.databind.introspect.AnnotatedClass;
import tools.jackson.databind.introspect.AnnotatedMember;
import tools.jackson.databind.jsontype.NamedType;
import tools.jackson.databind.jsontype.SubtypeResolver;
import tools.jackson.databind.jsontype.TypeDeserializer;

/**
 * Finds the shapes of sealed and {@code @JsonSubTypes} hierarchies. Only the subtypes
 * found here are accepted, even where the tag is a class's name.
 */
final class UnionShapes {

	private final BeanShapes beans;

	private final TypeModel model;

	private final DeserializationContext context;

	private final Map<Key, UnionShape> known = new HashMap<>();

	UnionShapes(BeanShapes beans, TypeModel model, DeserializationContext context) {
		this.beans = beans;
		this.model = model;
		this.context = context;
	}

	Shape of(JavaType type, TypeDeserializer tagging, @Nullable BeanProperty property) {
		AnnotatedMember member = (property != null) ? property.getMember() : null;
		boolean own = member != null
				&& (member.hasAnnotation(JsonTypeInfo.class) || member.hasAnnotation(JsonSubTypes.class));
		Key key = new Key(type, own ? member : null);
		UnionShape union = this.known.get(key);
		if (union != null) {
			return union;
		}
		As inclusion = tagging.getTypeInclusion();
		if (inclusion != As.PROPERTY && inclusion != As.EXISTING_PROPERTY && inclusion != As.WRAPPER_OBJECT) {
			throw Shapes.undescribable(type, "its @JsonTypeInfo puts the tag outside the object",
					"Include it as PROPERTY, EXISTING_PROPERTY or WRAPPER_OBJECT");
		}
		String tag = (inclusion == As.WRAPPER_OBJECT) ? null : tagging.getPropertyName();
		AnnotatedClass annotated = this.context.introspectClassAnnotations(type);
		union = new UnionShape(BeanShapes.name(type), this.beans.description(type), tag,
				!own && this.model.introspector().isUntagged(annotated));
		this.known.put(key, union);
		for (Map.Entry<String, Class<?>> subtype : subtypes(key, annotated, tagging).entrySet()) {
			union.add(subtype.getKey(),
					variant(this.context.constructSpecializedType(type, subtype.getValue()), subtype.getKey(), tag));
		}
		return union;
	}

	private Map<String, Class<?>> subtypes(Key key, AnnotatedClass annotated, TypeDeserializer tagging) {
		SubtypeResolver resolver = this.context.getConfig().getSubtypeResolver();
		Collection<NamedType> candidates = (key.member() != null)
				? resolver.collectAndResolveSubtypesByTypeId(this.context.getConfig(), key.member(), key.type())
				: resolver.collectAndResolveSubtypesByTypeId(this.context.getConfig(), annotated);
		JsonTypeInfo.Id mechanism = tagging.getTypeIdResolver().getMechanism();
		boolean byName = mechanism == JsonTypeInfo.Id.NAME || mechanism == JsonTypeInfo.Id.SIMPLE_NAME;
		Map<String, Class<?>> subtypes = new TreeMap<>();
		for (NamedType candidate : candidates) {
			Class<?> subtype = candidate.getType();
			if (!key.type().isTypeOrSuperTypeOf(subtype) || Modifier.isAbstract(subtype.getModifiers())) {
				continue;
			}
			String id = (byName && candidate.hasName()) ? candidate.getName()
					: tagging.getTypeIdResolver().idFromValueAndType(this.context, null, subtype);
			if (subtypes.getOrDefault(id, subtype) != subtype) {
				throw Shapes.undescribable(key.type(), "two of its subtypes are named " + id,
						"Name one with @JsonTypeName");
			}
			subtypes.put(id, subtype);
		}
		if (subtypes.isEmpty() || key.type().isJavaLangObject()) {
			throw Shapes.undescribable(key.type(), "it has no known subtypes",
					"Make it sealed, or list them with @JsonSubTypes");
		}
		return subtypes;
	}

	private ObjectShape variant(JavaType type, String id, @Nullable String tag) {
		Decoder decoder = new Decoder(this.model, type, this.context.findContextualValueDeserializer(type, null), null);
		BeanDeserializerBase bean = BeanShapes.unwrap(decoder.deserializer());
		boolean singleton = OwnReader.behind(decoder) instanceof KotlinObjectReader;
		if (bean == null && !singleton) {
			throw Shapes.undescribable(type, "a subtype needs properties beside its tag", "Make it a record or a bean");
		}
		ObjectShape variant = new ObjectShape(BeanShapes.name(type), this.beans.description(type));
		if (tag != null) {
			variant.add(Property.of(tag, SimpleShape.choice(List.of(JsonText.NODES.stringNode(id))), true));
		}
		if (bean != null) {
			this.beans.fill(variant, decoder, bean, tag);
		}
		if (tag != null) {
			return variant;
		}
		ObjectShape wrapper = new ObjectShape(id, "");
		wrapper.add(Property.of(id, variant, true));
		return wrapper;
	}

	private record Key(JavaType type, @Nullable AnnotatedMember member) {
	}

}
