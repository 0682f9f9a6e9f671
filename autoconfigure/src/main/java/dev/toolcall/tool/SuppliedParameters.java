package dev.toolcall.tool;

import java.lang.annotation.Annotation;
import java.lang.reflect.Method;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

import dev.toolcall.Internal;
import org.jspecify.annotations.Nullable;

import org.springframework.aop.support.AopUtils;
import org.springframework.core.DefaultParameterNameDiscoverer;
import org.springframework.core.MethodParameter;
import org.springframework.core.NestedExceptionUtils;
import org.springframework.core.annotation.SynthesizingMethodParameter;
import org.springframework.core.io.support.SpringFactoriesLoader;
import org.springframework.util.ClassUtils;
import org.springframework.util.ReflectionUtils;

/**
 * The parameters of one method that the model does not fill.
 */
@Internal
public final class SuppliedParameters {

	private static final List<ParameterResolver> DEFAULT_RESOLVERS = SpringFactoriesLoader
		.forDefaultResourceLocation(SuppliedParameters.class.getClassLoader())
		.load(ParameterResolver.class, (type, name, failure) -> {
			// Each is for an optional dependency, without which it has no parameters.
			Throwable cause = NestedExceptionUtils.getMostSpecificCause(failure);
			if (!(cause instanceof ClassNotFoundException || cause instanceof NoClassDefFoundError)) {
				throw new IllegalStateException("Cannot create " + name, failure);
			}
		});

	private final Map<Integer, Source> sources = new LinkedHashMap<>();

	/**
	 * Read a method.
	 * @param method the most specific method
	 * @param targetClass the class of the object that is called
	 * @param beans the application's resolvers, if there are any yet
	 */
	public SuppliedParameters(Method method, Class<?> targetClass, List<ParameterResolver> beans) {
		List<ParameterResolver> resolvers = beans.isEmpty() ? DEFAULT_RESOLVERS : beans;
		List<Method> declarations = (method.getParameterCount() > 0) ? declarations(method, targetClass) : List.of();
		for (int i = 0; i < method.getParameterCount(); i++) {
			MethodParameter parameter = new InheritingParameter(method, i, declarations)
				.withContainingClass(targetClass);
			parameter.initParameterNameDiscovery(new DefaultParameterNameDiscoverer());
			if (parameter.getParameterType() == ToolContext.class) {
				this.sources.put(i, (context) -> context);
				continue;
			}
			for (ParameterResolver resolver : resolvers) {
				if (resolver.supports(parameter)) {
					this.sources.put(i, (context) -> resolve(resolver, parameter));
					break;
				}
			}
		}
	}

	/** Return their positions. */
	public Set<Integer> indexes() {
		return this.sources.keySet();
	}

	/** Return the model's values with these among them. */
	@Nullable Object[] fill(@Nullable Object[] bound, ToolContext context) {
		@Nullable Object[] values = bound.clone();
		this.sources.forEach((index, source) -> values[index] = source.get(context));
		return values;
	}

	private static @Nullable Object resolve(ParameterResolver resolver, MethodParameter parameter) {
		try {
			return resolver.resolve(parameter);
		}
		catch (Exception ex) {
			throw new ToolException(
					"The tool was not run. It needs a value from the user's sign-in or request, and there is none.",
					new IllegalStateException("No value for " + parameter, ex));
		}
	}

	private static List<Method> declarations(Method method, Class<?> targetClass) {
		Stream<Method> inherited = Stream
			.concat(Stream.of(ReflectionUtils.getAllDeclaredMethods(targetClass)),
					ClassUtils.getAllInterfacesForClassAsSet(targetClass).stream().flatMap(SuppliedParameters::methods))
			.filter((other) -> other.getName().equals(method.getName())
					&& other.getParameterCount() == method.getParameterCount()
					&& method.equals(AopUtils.getMostSpecificMethod(other, targetClass)));
		return Stream.concat(Stream.of(method), inherited).distinct().toList();
	}

	private static Stream<Method> methods(Class<?> type) {
		return Stream.concat(Stream.of(type.getDeclaredMethods()),
				Stream.of(type.getInterfaces()).flatMap(SuppliedParameters::methods));
	}

	private interface Source {

		@Nullable Object get(ToolContext context);

	}

	/** Has the annotations of the methods that it overrides too, as in a controller. */
	private static final class InheritingParameter extends SynthesizingMethodParameter {

		private final Annotation[] annotations;

		InheritingParameter(Method method, int index, List<Method> declarations) {
			super(method, index);
			Map<Class<?>, Annotation> nearest = new LinkedHashMap<>();
			declarations.stream()
				.flatMap((declaration) -> Stream.of(declaration.getParameters()[index].getAnnotations()))
				.forEach((annotation) -> nearest.putIfAbsent(annotation.annotationType(), annotation));
			this.annotations = nearest.values().stream().map(this::adaptAnnotation).toArray(Annotation[]::new);
		}

		private InheritingParameter(InheritingParameter original) {
			super(original);
			this.annotations = original.annotations;
		}

		@Override
		public Annotation[] getParameterAnnotations() {
			return this.annotations;
		}

		@Override
		public InheritingParameter clone() {
			return new InheritingParameter(this);
		}

	}

}
