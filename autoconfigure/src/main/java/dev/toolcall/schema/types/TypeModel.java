package dev.toolcall.schema.types;

import java.lang.reflect.Method;
import java.lang.reflect.Type;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;

import dev.toolcall.Internal;
import dev.toolcall.schema.json.Binder;
import jakarta.validation.Validator;
import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;
import org.jspecify.annotations.Nullable;
import tools.jackson.core.JacksonException;
import tools.jackson.databind.DeserializationFeature;
import tools.jackson.databind.JacksonModule;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.MapperFeature;
import tools.jackson.databind.SerializationFeature;
import tools.jackson.databind.cfg.DateTimeFeature;
import tools.jackson.databind.cfg.EnumFeature;
import tools.jackson.databind.cfg.JsonNodeFeature;
import tools.jackson.databind.deser.DeserializationContextExt;
import tools.jackson.databind.json.JsonMapper;
import tools.jackson.databind.module.SimpleModule;

/**
 * The one Jackson view of Java types from which both schemas and values come: the
 * application's mapper, less the settings that would alter a value or refuse a good one.
 */
@Internal
public final class TypeModel {

	private static final Log logger = LogFactory.getLog(TypeModel.class);

	private final Set<String> warned = ConcurrentHashMap.newKeySet();

	private final UnaryOperator<String> placeholders;

	private final Conventions conventions;

	private final BeanValidation validation;

	private final JsonMapper mapper;

	private final HintIntrospector introspector;

	/**
	 * Create an instance.
	 * @param application the application's mapper
	 * @param placeholders resolves placeholders in declared text
	 * @param validator asked once, when a constraint first needs it
	 * @param conventions what the caller's annotations and types mean
	 */
	public TypeModel(JsonMapper application, UnaryOperator<String> placeholders,
			Supplier<? extends @Nullable Validator> validator, Conventions conventions) {
		this.placeholders = placeholders;
		this.conventions = conventions;
		this.validation = new BeanValidation(validator);
		this.introspector = new HintIntrospector(application, conventions);
		this.mapper = application.rebuild()
			.addModule(module())
			.disable(DateTimeFeature.ADJUST_DATES_TO_CONTEXT_TIME_ZONE, DateTimeFeature.TRUNCATE_TO_MSECS_ON_READ)
			.disable(JsonNodeFeature.STRIP_TRAILING_BIGDECIMAL_ZEROES)
			.disable(DeserializationFeature.FAIL_ON_UNKNOWN_PROPERTIES,
					DeserializationFeature.FAIL_ON_NULL_FOR_PRIMITIVES,
					DeserializationFeature.FAIL_ON_MISSING_CREATOR_PROPERTIES,
					DeserializationFeature.FAIL_ON_NULL_CREATOR_PROPERTIES,
					DeserializationFeature.USE_NULL_FOR_MISSING_REFERENCE_VALUES)
			.disable(EnumFeature.WRITE_ENUMS_USING_INDEX)
			.disable(SerializationFeature.WRAP_ROOT_VALUE)
			.disable(MapperFeature.SORT_PROPERTIES_ALPHABETICALLY)
			.deactivateDefaultTyping()
			.build();
	}

	private JacksonModule module() {
		return new SimpleModule(TypeModel.class.getName()) {

			@Override
			public void setupModule(SetupContext context) {
				context.insertAnnotationIntrospector(TypeModel.this.introspector);
				context.appendAnnotationIntrospector(new BuilderConstructors());
				context.addDeserializerModifier(new OwnReaders(TypeModel.this));
			}

		};
	}

	/**
	 * Compile a method's parameters.
	 * @param method the method
	 * @param targetClass the class that it is called on, which settles its generics
	 * @param supplied the positions of the parameters that are not the model's to fill
	 * @return a binder of its arguments, with null for those that the caller supplies
	 * @throws IllegalArgumentException if the parameters cannot be described
	 */
	public Binder<@Nullable Object[]> forMethod(Method method, Class<?> targetClass, Set<Integer> supplied) {
		return compile(() -> new MethodBinder(this, method, targetClass, supplied));
	}

	/**
	 * Compile a type. One that is no JSON object is wrapped in a property.
	 * @param type the type
	 * @return a binder of its values
	 * @throws IllegalArgumentException if the type cannot be described
	 */
	public Binder<Object> forType(Type type) {
		return compile(() -> new TypeBinder(this, this.mapper.constructType(type)));
	}

	/**
	 * Return what Swagger's annotations say of a method, else its Javadoc as plain text,
	 * inherited if need be, else an empty text.
	 */
	public String description(Method method, Class<?> targetClass) {
		List<Method> declarations = Hierarchy.methods(method, targetClass);
		String noted = ApiNotes.description(declarations);
		return resolveIfPossible(noted.isEmpty() ? Javadocs.of(declarations) : noted);
	}

	/** Return whether Swagger's annotations hide a method. */
	public static boolean isHidden(Method method, Class<?> targetClass) {
		return ApiNotes.hide(Hierarchy.methods(method, targetClass));
	}

	/** Say that something is probably a mistake, once however many tools have it. */
	void warn(Site site, String problem) {
		warn(site.name(), problem);
	}

	void warn(String place, String problem) {
		String text = place + ": " + problem;
		if (this.warned.add(text)) {
			logger.warn(text);
		}
	}

	private static <T> T compile(Supplier<T> compiler) {
		try {
			return compiler.get();
		}
		catch (JacksonException ex) {
			throw new IllegalArgumentException(Shapes.unreadable(ex), ex);
		}
		catch (StackOverflowError ex) {
			throw new IllegalArgumentException("one of its types holds itself without end, as a Box<T> that has a "
					+ "Box<List<T>> does. Let a recursive type be a record or a bean that keeps its type arguments.");
		}
	}

	/** Documentation may speak of a placeholder without meaning one: that is no error. */
	String resolveIfPossible(String text) {
		try {
			return resolve(text);
		}
		catch (IllegalArgumentException ex) {
			return text;
		}
	}

	String resolve(String text) {
		return this.placeholders.apply(text);
	}

	/** Return a new context, which is Jackson's only door to its deserializers. */
	DeserializationContextExt context() {
		return this.mapper._deserializationContext();
	}

	JsonNode write(Object value) {
		return this.mapper.valueToTree(value);
	}

	Conventions conventions() {
		return this.conventions;
	}

	BeanValidation validation() {
		return this.validation;
	}

	HintIntrospector introspector() {
		return this.introspector;
	}

}
