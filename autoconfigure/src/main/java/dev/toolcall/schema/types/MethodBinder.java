package dev.toolcall.schema.types;

import java.lang.reflect.Method;
import java.lang.reflect.Parameter;
import java.lang.reflect.Proxy;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;

import com.fasterxml.jackson.annotation.JsonFormat;
import com.fasterxml.jackson.annotation.JsonProperty;
import dev.toolcall.schema.json.Binder;
import dev.toolcall.schema.json.Check;
import dev.toolcall.schema.json.JsonText;
import dev.toolcall.schema.kotlin.DefaultArguments;
import dev.toolcall.schema.kotlin.KotlinFunctions;
import dev.toolcall.schema.kotlin.KotlinParameter;
import dev.toolcall.schema.kotlin.ValueClasses;
import dev.toolcall.schema.shape.ObjectShape;
import dev.toolcall.schema.shape.SchemaWriter;
import dev.toolcall.schema.types.Conventions.Hint;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.BeanProperty;
import tools.jackson.databind.JavaType;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.PropertyMetadata;
import tools.jackson.databind.PropertyName;
import tools.jackson.databind.cfg.MapperConfig;
import tools.jackson.databind.node.ObjectNode;
import tools.jackson.databind.type.TypeFactory;

import org.springframework.core.DefaultParameterNameDiscoverer;
import org.springframework.core.KotlinDetector;
import org.springframework.core.ParameterNameDiscoverer;
import org.springframework.objenesis.SpringObjenesis;
import org.springframework.util.function.SingletonSupplier;

/**
 * Binds an object to a method's arguments.
 */
final class MethodBinder implements Binder<@Nullable Object[]> {

	private static final ParameterNameDiscoverer NAMES = new DefaultParameterNameDiscoverer();

	private final TypeModel model;

	private final Method method;

	private final Class<?> targetClass;

	private final List<Method> declarations;

	private final @Nullable DefaultArguments kotlinDefaults;

	private final ObjectShape root = new ObjectShape("", "");

	private final List<Argument> arguments = new ArrayList<>();

	private final @Nullable Supplier<Object> validationTarget;

	private final JsonNode schema;

	MethodBinder(TypeModel model, Method method, Class<?> targetClass, Set<Integer> supplied) {
		this.model = model;
		this.method = method;
		this.targetClass = targetClass;
		this.declarations = Hierarchy.methods(method, targetClass);
		this.kotlinDefaults = DefaultArguments.find(this.declarations);
		Shapes shapes = new Shapes(model);
		Members members = new Members(shapes, model);
		// A suspend function's last parameter is its continuation
		int count = method.getParameterCount() - (KotlinDetector.isSuspendingFunction(method) ? 1 : 0);
		for (int i = 0; i < count; i++) {
			if (!supplied.contains(i)) {
				this.arguments.add(argument(i, shapes, members));
			}
		}
		if (count > 0 && KotlinFunctions.isUnreadable(method.getDeclaringClass())) {
			model.warn(method.getDeclaringClass().getName(), "its tools' default arguments, nullable types and value "
					+ "classes cannot be seen. Add org.jetbrains.kotlin:kotlin-reflect to the application.");
		}
		this.validationTarget = members.constraints().needValidator(this.declarations)
				? SingletonSupplier.of(() -> standIn(targetClass)) : null;
		this.schema = SchemaWriter.write(this.root);
	}

	private Argument argument(int index, Shapes shapes, Members members) {
		List<Parameter> parameters = this.declarations.stream().map((one) -> one.getParameters()[index]).toList();
		KotlinParameter kotlin = KotlinFunctions.parameter(this.method, index);
		Class<?> valueClass = (kotlin != null) ? kotlin.valueClass() : null;
		Class<?> unboxed = (valueClass != null) ? this.method.getParameterTypes()[index] : null;
		JavaType type = (valueClass != null) ? this.model.context().constructType(valueClass) : type(index);
		Declaration declaration = Declaration.of(parameters);
		Hint hint = declaration.hint(this.model.conventions());
		if (hint != null && hint.unwrap()) {
			String name = parameters.get(0).getName();
			Site site = members.site(place(name), null, declaration);
			return Members.within("parameter '" + name + "'", () -> new Argument(index, "", shapes.decoder(type, null),
					this.root.addAll(shapes.unwrapped(type, site), UnaryOperator.identity()), unboxed, null));
		}
		String name = name(index, hint, declaration);
		declaration.annotations().addAll(ApiNotes.onMethod(this.declarations, name, declaration));
		// A default is worked out only in the call, which is too late for a rule to judge
		// it
		boolean defaulted = kotlin != null && kotlin.defaulted() && this.kotlinDefaults != null
				&& !Expressions.mayRead(this.method, this.targetClass, index, name, declaration);
		Absence absence = defaulted ? Absence.DEFAULTED
				: ((kotlin != null && kotlin.nullable()) ? Absence.TOLERATED : Absence.REFUSED);
		return Members.within("parameter '" + name + "'", () -> {
			BeanProperty member = new ParameterProperty(name, type, declaration.find(JsonFormat.class));
			Decoder decoder = shapes.decoder(type, member);
			members.add(this.root, members.site(place(name), member, declaration), decoder, parameters, absence);
			return new Argument(index, name, decoder, null, unboxed, defaulted ? this.kotlinDefaults : null);
		});
	}

	private String place(String parameter) {
		return "Parameter '" + parameter + "' of " + this.targetClass.getName() + "."
				+ KotlinFunctions.name(this.method);
	}

	private String name(int index, @Nullable Hint hint, Declaration declaration) {
		if (hint != null && !hint.name().isEmpty()) {
			return hint.name();
		}
		JsonProperty json = declaration.find(JsonProperty.class);
		if (json != null && !json.value().isEmpty()) {
			return json.value();
		}
		@Nullable String[] names = NAMES.getParameterNames(this.method);
		String name = (names != null) ? names[index] : null;
		if (name == null) {
			throw new IllegalArgumentException(
					"parameter names are missing. Compile with -parameters, or set @ToolParam(name).");
		}
		return name;
	}

	private JavaType type(int index) {
		TypeFactory types = this.model.context().getTypeFactory();
		JavaType owner = types.constructType(this.targetClass).findSuperType(this.method.getDeclaringClass());
		return types.resolveMemberType(this.method.getGenericParameterTypes()[index],
				((owner != null) ? owner : types.constructType(this.method.getDeclaringClass())).getBindings());
	}

	/**
	 * A validator wants an instance only for its class, and the real one may not exist.
	 */
	private static Object standIn(Class<?> type) {
		if (!type.isInterface()) {
			return new SpringObjenesis().newInstance(type);
		}
		Object identity = new Object();
		return Proxy.newProxyInstance(type.getClassLoader(), new Class<?>[] { type },
				(proxy, method, arguments) -> method.invoke(identity, arguments));
	}

	@Override
	public JsonNode schema() {
		return this.schema;
	}

	@Override
	public Bound<@Nullable Object[]> bind(String json) {
		Check check = new Check();
		ObjectNode accepted = this.root.accept(JsonText.parseObject(json, check), check);
		boolean complete = check.count() == 0;
		@Nullable Object[] values = new Object[this.method.getParameterCount()];
		for (Argument argument : this.arguments) {
			values[argument.index()] = argument.decode(accepted, complete, check);
		}
		if (this.validationTarget != null) {
			validate(this.validationTarget.get(), accepted, DefaultArguments.erase(values.clone()), check);
		}
		check.throwIfRefused();
		return new Bound<>(accepted, values);
	}

	private void validate(Object target, ObjectNode accepted, @Nullable Object[] values, Check check) {
		boolean complete = check.count() == 0;
		@Nullable String[] names = new String[values.length];
		for (Argument argument : this.arguments) {
			boolean given = accepted.has(argument.name()) && values[argument.index()] != null;
			boolean absent = complete && !argument.decoder().type().isPrimitive() && argument.defaults() == null;
			names[argument.index()] = ((given || absent) && !this.root.hides(argument.name())) ? argument.name() : null;
		}
		try {
			this.model.validation().validateParameters(target, this.method, values, names, complete, check);
		}
		catch (RuntimeException ex) {
			// A validator may trip over the gap that a refused argument leaves
			check.throwIfRefused();
			throw ex;
		}
	}

	/**
	 * The way to one argument.
	 *
	 * @param index its position
	 * @param name its name, or an empty text if it is unwrapped
	 * @param decoder makes its value
	 * @param part picks its properties, if it is unwrapped
	 * @param unboxed the JVM's type for it, if it is of a Kotlin value class
	 * @param defaults stands for it when it is left out, if Kotlin has a default for it
	 */
	private record Argument(int index, String name, Decoder decoder, @Nullable UnaryOperator<ObjectNode> part,
			@Nullable Class<?> unboxed, @Nullable DefaultArguments defaults) {

		@Nullable Object decode(ObjectNode accepted, boolean complete, Check check) {
			if (this.defaults != null && !accepted.has(this.name)) {
				return this.defaults;
			}
			Object value = read(accepted, complete, check);
			return (this.unboxed != null) ? ValueClasses.unbox(value, this.unboxed) : value;
		}

		private @Nullable Object read(ObjectNode accepted, boolean complete, Check check) {
			if (this.part != null) {
				return complete ? this.decoder.decode(this.part.apply(accepted), check) : null;
			}
			JsonNode json = accepted.get(this.name);
			if (json == null) {
				return this.decoder.absent();
			}
			check.enter(this.name);
			Object value = this.decoder.decode(json, check);
			check.leave();
			return value;
		}

	}

	/**
	 * Shows a parameter to Jackson as a property, which may have a format.
	 */
	private static final class ParameterProperty extends BeanProperty.Std {

		private final JsonFormat.Value format;

		ParameterProperty(String name, JavaType type, @Nullable JsonFormat format) {
			super(PropertyName.construct(name), type, null, null, PropertyMetadata.STD_OPTIONAL);
			this.format = JsonFormat.Value.from(format);
		}

		@Override
		public JsonFormat.Value findPropertyFormat(MapperConfig<?> config, Class<?> baseType) {
			return super.findPropertyFormat(config, baseType).withOverrides(this.format);
		}

	}

}
