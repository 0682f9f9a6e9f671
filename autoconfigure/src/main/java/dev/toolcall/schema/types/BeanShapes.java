package dev.toolcall.schema.types;

import java.lang.reflect.AnnotatedElement;
import java.lang.reflect.Executable;
import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.lang.reflect.Parameter;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

import com.fasterxml.jackson.annotation.JsonBackReference;
import dev.toolcall.schema.kotlin.KotlinFunctions;
import dev.toolcall.schema.kotlin.KotlinParameter;
import dev.toolcall.schema.shape.ObjectShape;
import dev.toolcall.schema.shape.Shape;
import dev.toolcall.schema.shape.SimpleShape;
import dev.toolcall.schema.types.Conventions.Hint;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.BeanDescription;
import tools.jackson.databind.DeserializationContext;
import tools.jackson.databind.JavaType;
import tools.jackson.databind.ValueDeserializer;
import tools.jackson.databind.deser.SettableBeanProperty;
import tools.jackson.databind.deser.ValueInstantiator;
import tools.jackson.databind.deser.bean.BeanDeserializerBase;
import tools.jackson.databind.introspect.AnnotatedClass;
import tools.jackson.databind.introspect.AnnotatedMember;
import tools.jackson.databind.introspect.AnnotatedMethod;
import tools.jackson.databind.introspect.AnnotatedParameter;
import tools.jackson.databind.introspect.BeanPropertyDefinition;
import tools.jackson.databind.util.NameTransformer;

import org.springframework.util.ReflectionUtils;
import org.springframework.util.StringUtils;

/**
 * Finds the shapes of records and beans, from the properties that Jackson would set.
 */
final class BeanShapes {

	private final Shapes shapes;

	private final TypeModel model;

	private final DeserializationContext context;

	private final Map<Key, ObjectShape> known = new HashMap<>();

	private final Set<JavaType> delegating = new HashSet<>();

	BeanShapes(Shapes shapes, TypeModel model, DeserializationContext context) {
		this.shapes = shapes;
		this.model = model;
		this.context = context;
	}

	/** Return the bean deserializer behind any wrappers, or null if there is none. */
	static @Nullable BeanDeserializerBase unwrap(@Nullable ValueDeserializer<?> deserializer) {
		if (deserializer == null || deserializer instanceof BeanDeserializerBase) {
			return (BeanDeserializerBase) deserializer;
		}
		return unwrap(deserializer.getDelegatee());
	}

	Shape of(Decoder decoder, BeanDeserializerBase bean) {
		JavaType type = decoder.type();
		JavaType delegate = delegate(bean.getValueInstantiator());
		if (delegate != null) {
			if (!this.delegating.add(type)) {
				return SimpleShape.ANY;
			}
			Shape shape = this.shapes.decoded(this.shapes.of(delegate), decoder);
			this.delegating.remove(type);
			return shape;
		}
		Key key = new Key(type, settable(bean).keySet());
		ObjectShape shape = this.known.get(key);
		if (shape == null) {
			shape = new ObjectShape(name(type), description(type));
			this.known.put(key, shape);
			fill(shape, decoder, bean, null);
		}
		return shape;
	}

	/** Return the type that a bean is made from, if it is not made from properties. */
	private @Nullable JavaType delegate(ValueInstantiator creator) {
		if (creator.canCreateUsingDelegate()) {
			return creator.getDelegateType(this.context.getConfig());
		}
		if (creator.canCreateFromObjectWith()) {
			return null;
		}
		if (creator.canCreateUsingArrayDelegate()) {
			return creator.getArrayDelegateType(this.context.getConfig());
		}
		Class<?> scalar = creator.canCreateUsingDefault() ? null : Creators.scalar(creator);
		return (scalar != null) ? this.context.constructType(scalar) : null;
	}

	/** Add a bean's properties to a shape, other than the tag that it already has. */
	void fill(ObjectShape shape, Decoder decoder, BeanDeserializerBase bean, @Nullable String tag) {
		JavaType type = decoder.type();
		BeanDescription description = this.context.introspectBeanDescription(type);
		Creators.assertUsable(type, description, bean);
		Members members = new Members(this.shapes, this.model);
		Map<String, BeanPropertyDefinition> definitions = new LinkedHashMap<>();
		description.findProperties().forEach((definition) -> definitions.put(definition.getName(), definition));
		Map<String, SettableBeanProperty> settable = settable(bean);
		List<BeanVerifier.Member> added = new ArrayList<>();
		Stream.concat(definitions.keySet().stream(), settable.keySet().stream())
			.distinct()
			.filter((name) -> !name.equals(tag))
			.forEach((name) -> Members.within("property '" + name + "' of " + type.getRawClass().getSimpleName(),
					() -> addUnwrapped(shape, definitions.get(name))
							|| add(shape, type, bean, settable.get(name), definitions.get(name), members, added)));
		AnnotatedMember anySetter = description.findAnySetterAccessor();
		if (anySetter != null) {
			shape.allowOthers(this.shapes.of((anySetter instanceof AnnotatedMethod method) ? method.getParameterType(1)
					: anySetter.getType().containedTypeOrUnknown(1)));
		}
		else if (settable.isEmpty() && definitions.isEmpty()) {
			Creators.assertStateless(type);
		}
		if (members.constraints().needValidator(type.getRawClass())) {
			shape.verifyWith(new BeanVerifier(decoder, added, shape::hides));
		}
	}

	private boolean addUnwrapped(ObjectShape shape, @Nullable BeanPropertyDefinition definition) {
		AnnotatedMember member = (definition != null) ? definition.getMutator() : null;
		NameTransformer names = (member != null) ? this.context.getAnnotationIntrospector()
			.findUnwrappingNameTransformer(this.context.getConfig(), member) : null;
		if (definition == null || names == null) {
			return false;
		}
		shape.addAll(this.shapes.unwrapped(definition.getPrimaryType(), Site.plain()), names::transform);
		return true;
	}

	private boolean add(ObjectShape shape, JavaType owner, BeanDeserializerBase bean,
			@Nullable SettableBeanProperty property, @Nullable BeanPropertyDefinition definition, Members members,
			List<BeanVerifier.Member> added) {
		if (property == null) {
			return false;
		}
		String javaName = (definition != null) ? definition.getInternalName() : property.getName();
		List<AnnotatedElement> elements = elements(owner.getRawClass(), javaName, property, definition);
		Declaration declaration = Declaration.of(elements);
		// Those of mix-ins and bundles, which only Jackson sees
		property.getMember().annotations().forEach(declaration.annotations()::add);
		Hint hint = declaration.hint(this.model.conventions());
		if (hint != null && hint.unwrap()) {
			throw new IllegalArgumentException("only a method's parameter can say unwrap. Use @JsonUnwrapped here.");
		}
		Decoder decoder = this.shapes.decoder(property.getType(), property, property.getValueDeserializer());
		Site site = members.site("Property '" + property.getName() + "' of " + owner.getRawClass().getName(), property,
				declaration);
		members.add(shape, site, decoder, elements, absence(property, bean.getValueInstantiator(), hint != null, site));
		return added.add(new BeanVerifier.Member(javaName, property.getName(), decoder));
	}

	private Absence absence(SettableBeanProperty property, ValueInstantiator creator, boolean hinted, Site site) {
		Absence ofField = hinted ? Absence.REFUSED : Absence.TOLERATED;
		if (!(property.getMember() instanceof AnnotatedParameter argument)) {
			return ofField;
		}
		if (creator instanceof InitialValues initial) {
			return initial.hasBuilderDefault(argument.getIndex()) ? Absence.DEFAULTED
					: (initial.isBeanProperty(argument.getIndex()) ? ofField : Absence.REFUSED);
		}
		KotlinParameter kotlin = KotlinFunctions.parameter((Executable) argument.getMember(), argument.getIndex());
		if (kotlin != null && kotlin.defaulted() && !Creators.knowsKotlin(creator)) {
			this.model.warn(site, "its default cannot be applied, so the model must give a value. Add "
					+ Creators.KOTLIN_MODULE + " to the application.");
			return Absence.REFUSED;
		}
		if (kotlin != null && kotlin.defaulted()) {
			return Absence.DEFAULTED;
		}
		return (kotlin != null && kotlin.nullable()) ? Absence.TOLERATED : Absence.REFUSED;
	}

	private static Map<String, SettableBeanProperty> settable(BeanDeserializerBase bean) {
		Map<String, SettableBeanProperty> properties = new LinkedHashMap<>();
		bean.creatorProperties().forEachRemaining((property) -> properties.put(property.getName(), property));
		bean.properties().forEachRemaining((property) -> properties.putIfAbsent(property.getName(), property));
		properties.values()
			.removeIf((property) -> property.getMember() == null || property.isIgnorable() || property.isInjectionOnly()
					|| property.getAnnotation(JsonBackReference.class) != null);
		Set<String> given = new HashSet<>();
		bean.creatorProperties().forEachRemaining((property) -> given.add(property.getName()));
		// Such a flag would be offered twice: as the constructor and the setter name it
		properties.values()
			.removeIf((property) -> !property.isCreatorProperty() && property.getType().hasRawClass(boolean.class)
					&& given.contains(flagName(property.getName())));
		return properties;
	}

	/** Return the field, such as isActive, that Lombok's setActive may belong to. */
	private static String flagName(String property) {
		return "is" + StringUtils.capitalize(property);
	}

	/** Return every place where a property is declared, in the order that they count. */
	private static List<AnnotatedElement> elements(Class<?> owner, String javaName, SettableBeanProperty property,
			@Nullable BeanPropertyDefinition definition) {
		List<AnnotatedElement> elements = new ArrayList<>();
		Field field = ReflectionUtils.findField(owner, javaName);
		if (field == null) {
			field = ReflectionUtils.findField(owner, flagName(javaName), boolean.class);
		}
		if (field != null) {
			elements.add(field);
		}
		if (property.getMember() instanceof AnnotatedParameter parameter) {
			elements.add(parameter(parameter));
		}
		if (definition != null && definition.hasGetter()) {
			elements.addAll(Hierarchy.methods(definition.getGetter().getAnnotated(), owner));
		}
		if (property.getMember().getMember() instanceof Method setter && !property.isCreatorProperty()
				&& setter.getParameterCount() == 1) {
			elements.add(setter.getParameters()[0]);
			elements.add(setter);
		}
		return elements;
	}

	private static Parameter parameter(AnnotatedParameter parameter) {
		return ((Executable) parameter.getMember()).getParameters()[parameter.getIndex()];
	}

	String description(JavaType type) {
		AnnotatedClass annotated = this.context.introspectClassAnnotations(type);
		String text = this.context.getAnnotationIntrospector()
			.findClassDescription(this.context.getConfig(), annotated);
		if (text != null && !text.isEmpty()) {
			return this.model.resolve(text);
		}
		String noted = ApiNotes.of(List.of(type.getRawClass().getDeclaredAnnotations())).description();
		return this.model.resolveIfPossible(noted.isEmpty() ? Javadocs.of(List.of(type.getRawClass())) : noted);
	}

	static String name(JavaType type) {
		StringBuilder name = new StringBuilder(type.getRawClass().getSimpleName());
		type.getBindings()
			.getTypeParameters()
			.forEach((argument) -> name.append('_').append(argument.getRawClass().getSimpleName()));
		return name.toString();
	}

	/** One use of a type may ignore properties that another has. */
	private record Key(JavaType type, Set<String> properties) {
	}

}
