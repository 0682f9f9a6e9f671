package dev.toolcall.schema.types;

import java.lang.reflect.Type;
import java.net.InetAddress;
import java.net.SocketAddress;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.OptionalDouble;
import java.util.OptionalInt;
import java.util.OptionalLong;
import java.util.Set;
import java.util.function.Function;

import com.fasterxml.jackson.annotation.JsonFormat;
import com.fasterxml.jackson.annotation.JsonTypeInfo;
import dev.toolcall.schema.shape.ObjectShape;
import dev.toolcall.schema.shape.Shape;
import dev.toolcall.schema.shape.SimpleShape;
import org.jspecify.annotations.Nullable;
import tools.jackson.core.JacksonException;
import tools.jackson.databind.BeanProperty;
import tools.jackson.databind.DeserializationContext;
import tools.jackson.databind.JavaType;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.ValueDeserializer;
import tools.jackson.databind.annotation.JsonDeserialize;
import tools.jackson.databind.deser.AbstractDeserializer;
import tools.jackson.databind.deser.bean.BeanDeserializerBase;
import tools.jackson.databind.deser.std.ContainerDeserializerBase;
import tools.jackson.databind.deser.std.FromStringDeserializer;
import tools.jackson.databind.deser.std.StdConvertingDeserializer;
import tools.jackson.databind.introspect.AnnotatedMember;
import tools.jackson.databind.jsontype.TypeDeserializer;
import tools.jackson.databind.node.ArrayNode;
import tools.jackson.databind.node.ObjectNode;

/**
 * Finds the shape of a type by asking Jackson how it would read it. One instance serves
 * one schema.
 */
final class Shapes {

	/**
	 * To read these, Jackson would load a class or look up a host of the model's choice.
	 */
	private static final List<Class<?>> UNSAFE = List.of(Type.class, InetAddress.class, SocketAddress.class);

	private final TypeModel model;

	private final DeserializationContext context;

	private final BeanShapes beans;

	private final UnionShapes unions;

	Shapes(TypeModel model) {
		this.model = model;
		this.context = model.context();
		this.beans = new BeanShapes(this, model, this.context);
		this.unions = new UnionShapes(this.beans, model, this.context);
	}

	Decoder decoder(JavaType type, @Nullable BeanProperty property) {
		return decoder(type, property, null);
	}

	/** Return the decoder of a type, with the deserializer that is given, if one is. */
	Decoder decoder(JavaType type, @Nullable BeanProperty property, @Nullable ValueDeserializer<?> known) {
		AnnotatedMember member = (property != null) ? property.getMember() : null;
		boolean ownTag = member != null && member.hasAnnotation(JsonTypeInfo.class) && !type.isContainerType()
				&& !type.isReferenceType();
		TypeDeserializer subtypes = ownTag ? this.context.findPropertyTypeDeserializer(type, member)
				: this.context.findTypeDeserializer(type);
		return new Decoder(this.model, type,
				(known != null) ? known : this.context.findContextualValueDeserializer(type, property),
				(subtypes != null) ? subtypes.forProperty(property) : null);
	}

	Shape of(JavaType type) {
		return of(decoder(type, null), Site.plain());
	}

	Shape of(Decoder decoder, Site site) {
		JavaType type = decoder.type();
		if (type.isReferenceType() && Scalars.find(type.getRawClass()) == null) {
			return of(decoder(type.getReferencedType(), site.property()), site.content());
		}
		OwnReader reader = OwnReader.behind(decoder);
		Shape shape = (reader != null) ? reader.shape(this, decoder, site) : container(decoder, site);
		if (shape == null) {
			shape = restrict(single(decoder, site), type, site);
		}
		return site.constraints()
			.apply(shape, site.declaration())
			.narrowed(ApiBounds.of(site.notes(), shape, (problem) -> this.model.warn(site, problem)));
	}

	/** Return the properties of a type that is to be unwrapped. */
	ObjectShape unwrapped(JavaType type, Site site) {
		Decoder decoder = decoder(type, null);
		OwnReader reader = OwnReader.behind(decoder);
		if (((reader != null) ? reader.shape(this, decoder, site) : of(type)) instanceof ObjectShape object) {
			return object;
		}
		throw new IllegalArgumentException(type.toCanonical()
				+ " cannot be unwrapped, since it has no fixed properties. Unwrap only a record or a bean.");
	}

	static boolean isOptional(JavaType type) {
		return type.isReferenceType() || type.hasRawClass(OptionalInt.class) || type.hasRawClass(OptionalLong.class)
				|| type.hasRawClass(OptionalDouble.class);
	}

	private @Nullable Shape container(Decoder decoder, Site site) {
		JavaType type = decoder.type();
		if (Scalars.find(type.getRawClass()) != null || !isJacksons(decoder) || decoder.subtypes() != null
				|| decoder.deserializer() instanceof BeanDeserializerBase) {
			return null;
		}
		if (type.isArrayType() || type.isCollectionLikeType() || type.hasRawClass(Iterable.class)) {
			JavaType item = type.isContainerType() ? type.getContentType() : type.containedTypeOrUnknown(0);
			return Shape.array(item(decoder, item, site.items(0, 1)), type.isTypeOrSubTypeOf(Set.class));
		}
		if (!type.isMapLikeType()) {
			return null;
		}
		return Shape.map(key(type.getKeyType(), site), item(decoder, type.getContentType(), site.items(1, 2)));
	}

	private Shape item(Decoder container, JavaType type, Site site) {
		ValueDeserializer<?> known = (container.deserializer() instanceof ContainerDeserializerBase<?> parent)
				? parent.getContentDeserializer() : null;
		Shape shape = of(decoder(type, site.property(), known), site);
		if (Constraints.forbidNull(site.declaration()) && shape == SimpleShape.ANY) {
			return SimpleShape.of("", "a value other than null", (value, check) -> value.isNull() ? null : value);
		}
		boolean nullable = !type.isPrimitive() && (site.declaration().nullable() || isOptional(type));
		return (nullable && !Constraints.forbidNull(site.declaration())) ? shape.orNull() : shape;
	}

	private Shape key(JavaType type, Site site) {
		assertSafe(type);
		Decoder decoder = decoder(type, null);
		Shape shape = type.isEnumType() ? Enums.of(decoder, this.context) : simple(decoder, null);
		return site.constraints()
			.apply((shape != null) ? shape : SimpleShape.STRING, site.declaration().argument(0, 2));
	}

	private Shape single(Decoder decoder, Site site) {
		JavaType type = decoder.type();
		ValueDeserializer<?> deserializer = decoder.deserializer();
		assertSafe(type);
		if (decoder.subtypes() != null) {
			return this.unions.of(type, decoder.subtypes(), site.property());
		}
		if (deserializer instanceof StdConvertingDeserializer<?> converting) {
			return decoded(of(this.context.constructType(converting.getDelegatee().handledType())), decoder);
		}
		Shape simple = type.isEnumType() ? Enums.of(decoder, this.context) : simple(decoder, site.property());
		if (simple != null) {
			return simple;
		}
		if (type.isJavaLangObject() || type.isTypeOrSubTypeOf(JsonNode.class)) {
			return untyped(type);
		}
		BeanDeserializerBase bean = BeanShapes.unwrap(deserializer);
		if (bean != null && !type.getRawClass().getName().startsWith("java.")) {
			return this.beans.of(decoder, bean);
		}
		if (deserializer instanceof FromStringDeserializer) {
			return decoded(SimpleShape.STRING, decoder);
		}
		if (deserializer instanceof AbstractDeserializer) {
			throw undescribable(type, "it is abstract and has no known subtypes",
					"Use a record or a bean, or make it sealed, or list them with @JsonSubTypes");
		}
		if (isJacksons(decoder)) {
			throw undescribable(type, "it is not plain data", "Use a record, a bean or a simple value");
		}
		return decoded(custom(type), decoder);
	}

	private @Nullable Shape simple(Decoder decoder, @Nullable BeanProperty property) {
		Class<?> type = decoder.type().getRawClass();
		Shape scalar = Scalars.find(type);
		if (scalar != null) {
			return (isJacksons(decoder) || !ownDeserializer(property) || scalar.type().equals("string")) ? scalar
					: new DecodedShape(SimpleShape.ANY, decoder);
		}
		JsonFormat.Value format = (property != null) ? property.findPropertyFormat(this.context.getConfig(), type)
				: this.context.getDefaultPropertyFormat(type);
		return Times.find(decoder, format);
	}

	private static Shape untyped(JavaType type) {
		if (type.hasRawClass(ObjectNode.class)) {
			return Shape.map(SimpleShape.STRING, SimpleShape.ANY);
		}
		return type.hasRawClass(ArrayNode.class) ? Shape.array(SimpleShape.ANY, false) : SimpleShape.ANY;
	}

	/**
	 * Nothing says what a deserializer of the application's takes, but its type's value.
	 */
	private Shape custom(JavaType type) {
		AnnotatedMember value = this.context.introspectBeanDescription(type).findJsonValueAccessor();
		return (value != null) ? of(value.getType()) : SimpleShape.ANY;
	}

	/** Return a shape that tries a deserializer, and validates what that makes. */
	Shape decoded(Shape shape, Decoder decoder) {
		if (!new Constraints().needValidator(decoder.type().getRawClass())) {
			return new DecodedShape(shape, decoder);
		}
		BeanValidation validation = this.model.validation();
		return new DecodedShape(shape, decoder, (value, check) -> validation.validate(value, (name) -> "", check));
	}

	/** Return a default or an allowed value as the model would write it. */
	String declared(String text, JavaType type) {
		if (type.isReferenceType()) {
			return declared(text, type.getReferencedType());
		}
		String resolved = this.model.resolve(text);
		return type.isEnumType() ? Enums.spell(resolved, decoder(type, null)) : resolved;
	}

	/** Return a shape that takes only the values that a site allows, if it lists any. */
	Shape restrict(Shape shape, JavaType type, Site site) {
		Function<String, JsonNode> read = (text) -> Defaults.literal(declared(text, type), shape, "allowed value");
		Set<JsonNode> choices = new LinkedHashSet<>(site.allowed().stream().map(read).toList());
		for (String text : site.allowed().isEmpty() ? site.notes().allowed() : List.<String>of()) {
			try {
				choices.add(read.apply(text));
			}
			catch (IllegalArgumentException ex) {
				this.model.warn(site, ex.getMessage() + " Until then it is ignored.");
			}
		}
		return choices.isEmpty() ? shape : SimpleShape.choice(List.copyOf(choices));
	}

	/**
	 * One that a property names for itself exists to read something out of the ordinary.
	 */
	private static boolean ownDeserializer(@Nullable BeanProperty property) {
		return property != null && property.getAnnotation(JsonDeserialize.class) != null;
	}

	private static void assertSafe(JavaType type) {
		if (UNSAFE.stream().anyMatch(type::isTypeOrSubTypeOf)) {
			throw undescribable(type, "it is not safe to read from a model's text", "Take a String, and check it");
		}
	}

	private static boolean isJacksons(Decoder decoder) {
		ValueDeserializer<?> deserializer = decoder.deserializer();
		return deserializer.getClass().getName().startsWith("tools.jackson.")
				&& !(deserializer instanceof StdConvertingDeserializer);
	}

	static IllegalArgumentException undescribable(JavaType type, String cause, String wayOut) {
		return new IllegalArgumentException(
				type.toCanonical() + " cannot be described to a model: " + cause + ". " + wayOut + ".");
	}

	static String unreadable(JacksonException failure) {
		return "Jackson cannot read its type: " + failure.getOriginalMessage()
				+ ". Use a record, a bean or a simple value.";
	}

}
