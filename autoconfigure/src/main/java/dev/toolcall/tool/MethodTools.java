package dev.toolcall.tool;

import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.lang.reflect.Proxy;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Stream;

import dev.toolcall.Internal;
import dev.toolcall.schema.Schemas;
import dev.toolcall.schema.kotlin.KotlinFunctions;
import dev.toolcall.schema.types.TypeModel;
import dev.toolcall.tool.ToolFunction.BeanMethod;
import dev.toolcall.tool.ToolFunction.Group;
import org.jspecify.annotations.Nullable;

import org.springframework.aop.framework.AopProxyUtils;
import org.springframework.core.MethodIntrospector;
import org.springframework.core.ResolvableType;
import org.springframework.core.annotation.AnnotatedElementUtils;
import org.springframework.core.annotation.AnnotationUtils;
import org.springframework.format.datetime.standard.DurationFormatterUtils;
import org.springframework.util.ClassUtils;
import org.springframework.util.ConcurrentReferenceHashMap;
import org.springframework.util.ReflectionUtils.MethodFilter;

/**
 * Makes tools of methods. Each class is read once, however many objects it has.
 */
@Internal
public final class MethodTools {

	private static final Tool DEFAULTS = AnnotationUtils.synthesizeAnnotation(Tool.class);

	private static final Comparator<Method> BY_NAME = Comparator.comparing(Method::getName);

	private final Schemas schemas;

	private final Map<Class<?>, List<ToolFunction>> templates = new ConcurrentReferenceHashMap<>();

	private volatile List<ParameterResolver> resolvers = List.of();

	MethodTools(Schemas schemas) {
		this.schemas = schemas;
	}

	/**
	 * Read methods with the application's resolvers from now on. They know its own, which
	 * cannot be looked up while it starts.
	 * @param resolvers the beans
	 */
	public void use(List<ParameterResolver> resolvers) {
		this.resolvers = resolvers;
	}

	/**
	 * Read a tool's method again, if the application's resolvers take more of it.
	 * @param tool a tool that was made before {@link #use}
	 * @return the new tool, or null if it would be the same
	 */
	public @Nullable ToolFunction revise(ToolFunction tool) {
		BeanMethod method = tool.method();
		if (method == null || !(tool.invoker() instanceof MethodInvoker)) {
			return null;
		}
		SuppliedParameters supplied = new SuppliedParameters(method.method(), method.targetClass(), this.resolvers);
		if (supplied.indexes().isEmpty() || supplied.indexes()
			.equals(new SuppliedParameters(method.method(), method.targetClass(), List.of()).indexes())) {
			return null;
		}
		this.templates.remove(method.targetClass());
		return tool.mutate()
			.description(tool.definition().description())
			.method(method, MethodSignature.of(method.method(), method.targetClass(), supplied, this.schemas).binder(),
					tool.returnsNothing())
			.build();
	}

	/**
	 * Find a class's {@link Tool @Tool} methods, inherited ones too.
	 * @param type the class, which may be a JDK proxy's
	 * @return the most specific methods, by name
	 */
	public static List<Method> annotatedMethods(Class<?> type) {
		if (!AnnotationUtils.isCandidateClass(type, Tool.class)) {
			return List.of();
		}
		return MethodIntrospector.selectMethods(type, (MethodIntrospector.MetadataLookup<Tool>) MethodTools::annotation)
			.keySet()
			.stream()
			.sorted(BY_NAME)
			.toList();
	}

	/**
	 * Return the class that holds an object's annotations.
	 * @param instance the object, which may be a proxy
	 * @return its target's class, or its own if it is a proxy with interfaces alone
	 */
	public static Class<?> targetClass(Object instance) {
		Class<?> target = ClassUtils.getUserClass(AopProxyUtils.ultimateTargetClass(instance));
		if (ClassUtils.isLambdaClass(target)) {
			// Its own method has neither parameter names nor generic types.
			return target.getInterfaces()[0];
		}
		return (target.isInterface() && Proxy.isProxyClass(instance.getClass())) ? instance.getClass() : target;
	}

	/**
	 * Make tools of a bean's annotated methods.
	 * @param beanName the bean's name
	 * @param targetClass the bean's class, behind any proxy
	 * @param exposedClass the class of the object that is called, as far as it is known
	 * @param bean looks the bean up, for each call
	 * @param all the classes of all beans with tools, asked for only if a name is in
	 * doubt
	 * @return the tools
	 */
	public List<ToolFunction> annotated(@Nullable String beanName, Class<?> targetClass, Class<?> exposedClass,
			Supplier<Object> bean, Supplier<Stream<Class<?>>> all) {
		List<ToolFunction> templates = this.templates.get(targetClass);
		if (templates == null) {
			templates = annotatedMethods(targetClass).stream()
				.map((method) -> template(method, targetClass, MethodNames.of(method)))
				.toList();
			this.templates.put(targetClass, templates);
		}
		return templates.stream().map((template) -> {
			Method method = Objects.requireNonNull(template.method()).method();
			String name = MethodNames.among(method, () -> all.get().flatMap((type) -> annotatedMethods(type).stream()));
			return attach(name.equals(template.name()) ? template : template(method, targetClass, name), beanName,
					exposedClass, bean);
		}).toList();
	}

	List<ToolFunction> annotated(Object instance) {
		Class<?> type = targetClass(instance);
		List<ToolFunction> tools = annotated(null, type, instance.getClass(), () -> instance, () -> Stream.of(type));
		if (tools.isEmpty()) {
			throw new ToolDefinitionException(type.getName() + " has no @Tool method. "
					+ "Annotate one, or use ToolRegistry.registerPublicMethods.");
		}
		return tools;
	}

	List<ToolFunction> publicMethods(Object instance, List<String> only) {
		Class<?> type = targetClass(instance);
		List<Method> methods = new ArrayList<>(
				MethodIntrospector.selectMethods(type, (MethodFilter) MethodTools::isOwnPublic));
		List<String> names = methods.stream().map(KotlinFunctions::name).distinct().sorted().toList();
		List<String> missing = only.stream()
			.filter((name) -> methods.stream().noneMatch((method) -> isNamed(method, name)))
			.toList();
		if (!missing.isEmpty() || names.isEmpty()) {
			throw new ToolDefinitionException("%s has no public instance method %s. It has: %s"
				.formatted(type.getName(), missing.isEmpty() ? "at all" : missing, names));
		}
		methods.removeIf((method) -> only.isEmpty() ? annotation(method) == null && TypeModel.isHidden(method, type)
				: only.stream().noneMatch((name) -> isNamed(method, name)));
		List<ToolFunction> tools = methods.stream()
			.sorted(BY_NAME)
			.map((method) -> template(method, type, MethodNames.among(method, methods::stream)))
			.map((template) -> attach(template, null, instance.getClass(), () -> instance))
			.toList();
		Set<String> taken = new HashSet<>();
		for (ToolFunction tool : tools) {
			if (!taken.add(tool.name())) {
				throw new ToolDefinitionException(
						tool + ": the method is overloaded, and a tool needs a name of its own. "
								+ "Register the others by name, and call this one from a ToolFunction.builder.");
			}
		}
		return tools;
	}

	private static boolean isNamed(Method method, String name) {
		return method.getName().equals(name) || KotlinFunctions.name(method).equals(name);
	}

	private static boolean isOwnPublic(Method method) {
		return Modifier.isPublic(method.getModifiers()) && !Modifier.isStatic(method.getModifiers())
				&& !ClassUtils.hasMethod(Object.class, method.getName(), method.getParameterTypes())
				&& !method.getDeclaringClass().getPackageName().startsWith("org.springframework.aop");
	}

	private static @Nullable Tool annotation(Method method) {
		return AnnotatedElementUtils.findMergedAnnotation(method, Tool.class);
	}

	private ToolFunction template(Method method, Class<?> type, String name) {
		Class<?> owner = Proxy.isProxyClass(type) ? interfaceOf(method, type) : type;
		Tool tool = Objects.requireNonNullElse(annotation(method), DEFAULTS);
		String source = ClassUtils.getShortName(owner) + "." + KotlinFunctions.name(method);
		try {
			MethodSignature signature = MethodSignature.of(method, owner,
					new SuppliedParameters(method, owner, this.resolvers), this.schemas);
			return ToolFunction.builder(name)
				.source(source)
				.method(new BeanMethod(null, owner, method), signature.binder(), returnsNothing(method))
				.invoker((arguments, invocation) -> null)
				.description(tool.description().isEmpty() ? signature.description()
						: this.schemas.resolve(tool.description()))
				.group(group(owner))
				.enabled(tool.enabled())
				.timeout(timeout(tool))
				.idempotent(tool.idempotent())
				.sequential(tool.sequential())
				.approval(tool.approval())
				.returnDirect(tool.returnDirect())
				.sendResult(tool.sendResult())
				.keepCall(tool.keepCall())
				.format(tool.format())
				.readOnly(tool.readOnly())
				.untrusted(tool.untrusted())
				.reviewer(this.schemas.resolve(tool.reviewer()))
				.reviewWhen(this.schemas.resolve(tool.reviewWhen()))
				.build();
		}
		catch (ToolDefinitionException ex) {
			throw ex;
		}
		catch (IllegalArgumentException ex) {
			throw new ToolDefinitionException(name, source, ex.getMessage(), ex);
		}
	}

	private static ToolFunction attach(ToolFunction template, @Nullable String beanName, Class<?> exposedClass,
			Supplier<Object> bean) {
		BeanMethod declared = Objects.requireNonNull(template.method());
		String source = template.source() + ((beanName != null) ? " of bean '" + beanName + "'" : "");
		try {
			MethodInvoker.callable(declared.method(), exposedClass);
		}
		catch (IllegalArgumentException ex) {
			throw new ToolDefinitionException(template.name(), source, ex.getMessage(), ex);
		}
		BeanMethod method = new BeanMethod(beanName, declared.targetClass(), declared.method());
		return template.mutate()
			.source(source)
			.method(method, template.binder(), template.returnsNothing())
			.invoker(new MethodInvoker(method, bean))
			.build();
	}

	private static Class<?> interfaceOf(Method method, Class<?> proxyClass) {
		return Arrays.stream(proxyClass.getInterfaces())
			.filter(method.getDeclaringClass()::isAssignableFrom)
			.findFirst()
			.orElse(method.getDeclaringClass());
	}

	private static boolean returnsNothing(Method method) {
		ResolvableType type = ResolvableType.forMethodReturnType(method);
		return Stream.of(type, type.getGeneric()).map(ResolvableType::toClass).anyMatch(ClassUtils::isVoidType)
				|| KotlinFunctions.suspendsForNothing(method);
	}

	private @Nullable Group group(Class<?> type) {
		ToolGroup group = AnnotatedElementUtils.findMergedAnnotation(type, ToolGroup.class);
		return (group != null) ? new Group(group.name(), this.schemas.resolve(group.description()), group.onDemand())
				: null;
	}

	private @Nullable Duration timeout(Tool tool) {
		String text = this.schemas.resolve(tool.timeout()).strip();
		try {
			return text.isEmpty() ? null : DurationFormatterUtils.detectAndParse(text);
		}
		catch (IllegalArgumentException ex) {
			throw new IllegalArgumentException("its timeout '" + text + "' is no duration. Give one such as \"5s\".",
					ex);
		}
	}

}
