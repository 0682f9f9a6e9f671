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
import org.springframework.core.Nullness;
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

	private final ObjectShape root = new ObjectShape("", "");

	private final List<Argument> arguments = new ArrayList<>();

	private final @Nullable Supplier<Object> validationTarget;

	private final JsonNode schema;

	MethodBinder(TypeModel model, Method method, Class<?> targetClass, Set<Integer> supplied) {
		this.model = model;
		this.method = method;
		Shapes shapes = new Shapes(model);
		Members members = new Members(shapes, model);
		List<Method> declarations = Hierarchy.methods(method, targetClass);
		for (int i = 0; i < method.getParameterCount(); i++) {
			int index = i;
			if (!supplied.contains(i)) {
				List<Parameter> parameters = declarations.stream().map((one) -> one.getParameters()[index]).toList();
				this.arguments.add(argument(index, parameters, type(index, targetClass), shapes, members));
			}
		}
		this.validationTarget = members.constraints().needValidator(declarations)
				? SingletonSupplier.of(() -> standIn(targetClass)) : null;
		this.schema = SchemaWriter.write(this.root);
	}

	private Argument argument(int index, List<Parameter> parameters, JavaType type, Shapes shapes, Members members) {
		Declaration declaration = Declaration.of(parameters);
		Hint hint = declaration.hint(this.model.conventions());
		if (hint != null && hint.unwrap()) {
			return Members.within("parameter '" + parameters.get(0).getName() + "'", () -> new Argument(index, "",
					shapes.decoder(type, null), this.root.addAll(shapes.unwrapped(type), UnaryOperator.identity())));
		}
		String name = name(index, hint, declaration);
		return Members.within("parameter '" + name + "'", () -> {
			BeanProperty member = new ParameterProperty(name, type, declaration.find(JsonFormat.class));
			Decoder decoder = shapes.decoder(type, member);
			boolean nullable = KotlinDetector.isKotlinType(this.method.getDeclaringClass())
					&& Nullness.forParameter(parameters.get(0)) == Nullness.NULLABLE;
			this.root.add(members.property(member, decoder, declaration, parameters, !nullable));
			return new Argument(index, name, decoder, null);
		});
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

	private JavaType type(int index, Class<?> targetClass) {
		TypeFactory types = this.model.context().getTypeFactory();
		JavaType owner = types.constructType(targetClass).findSuperType(this.method.getDeclaringClass());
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
			validate(this.validationTarget.get(), accepted, values, check);
		}
		check.throwIfRefused();
		return new Bound<>(accepted, values);
	}

	private void validate(Object target, ObjectNode accepted, @Nullable Object[] values, Check check) {
		boolean complete = check.count() == 0;
		@Nullable String[] names = new String[values.length];
		for (Argument argument : this.arguments) {
			boolean given = accepted.has(argument.name()) && values[argument.index()] != null;
			boolean absent = complete && !argument.decoder().type().isPrimitive();
			names[argument.index()] = (given || absent) ? argument.name() : null;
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
	 */
	private record Argument(int index, String name, Decoder decoder, @Nullable UnaryOperator<ObjectNode> part) {

		@Nullable Object decode(ObjectNode accepted, boolean complete, Check check) {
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
