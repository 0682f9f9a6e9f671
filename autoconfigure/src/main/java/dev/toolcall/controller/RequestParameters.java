package dev.toolcall.controller;

import java.security.Principal;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.TimeZone;

import dev.toolcall.Internal;
import dev.toolcall.tool.ParameterResolver;
import org.jspecify.annotations.Nullable;

import org.springframework.beans.SimpleTypeConverter;
import org.springframework.beans.factory.annotation.Value;
import org.springframework.beans.factory.config.BeanExpressionContext;
import org.springframework.beans.factory.config.BeanExpressionResolver;
import org.springframework.beans.factory.config.ConfigurableBeanFactory;
import org.springframework.context.ApplicationContext;
import org.springframework.context.i18n.LocaleContextHolder;
import org.springframework.core.MethodParameter;
import org.springframework.core.annotation.MergedAnnotation;
import org.springframework.core.convert.support.DefaultConversionService;
import org.springframework.core.env.StandardEnvironment;
import org.springframework.util.Assert;
import org.springframework.util.ClassUtils;
import org.springframework.util.function.SingletonSupplier;
import org.springframework.validation.BeanPropertyBindingResult;
import org.springframework.validation.Errors;
import org.springframework.web.bind.annotation.ValueConstants;
import org.springframework.web.method.ControllerAdviceBean;

/**
 * Fills the parameters that Spring MVC or WebFlux would take from the caller's request,
 * with their own resolvers.
 */
@Internal
public final class RequestParameters implements ParameterResolver {

	private final @Nullable ConfigurableBeanFactory beans;

	private final SingletonSupplier<List<WebStack>> stacks;

	private final SingletonSupplier<List<ControllerAdviceBean>> advice;

	/** Create a resolver that has no application. */
	public RequestParameters() {
		this(null);
	}

	public RequestParameters(@Nullable ApplicationContext context) {
		ConfigurableBeanFactory beans = (context != null)
				? (ConfigurableBeanFactory) context.getAutowireCapableBeanFactory() : null;
		this.beans = beans;
		this.stacks = SingletonSupplier.of(() -> stacks(context, beans));
		this.advice = SingletonSupplier
			.of(() -> (context != null) ? ControllerAdviceBean.findAnnotatedBeans(context) : List.of());
	}

	@Override
	public boolean supports(MethodParameter parameter) {
		return !Signatures.isArgument(parameter) && (Signatures.isCallers(parameter)
				|| (Signatures.isMapped(parameter) && (ModelAttributes.isServers(parameter, this.advice.obtain())
						|| this.stacks.obtain().stream().anyMatch((stack) -> stack.isCustom(parameter)))));
	}

	@Override
	public @Nullable Object resolve(MethodParameter parameter) throws Exception {
		MergedAnnotation<Value> value = Signatures.annotation(Value.class, parameter);
		if (value.isPresent()) {
			return evaluate(value.getString("value"), parameter);
		}
		if (Errors.class.isAssignableFrom(parameter.getParameterType())) {
			// Arguments with errors never get this far.
			return new BeanPropertyBindingResult(null, "arguments");
		}
		for (WebStack stack : this.stacks.obtain()) {
			if (stack.hasRequest()) {
				return stack.resolve(parameter);
			}
		}
		return withoutRequest(parameter);
	}

	private @Nullable Object withoutRequest(MethodParameter parameter) {
		Class<?> type = parameter.getParameterType();
		Optional<? extends MergedAnnotation<?>> named = Signatures.NAMED_VALUES.stream()
			.map((annotation) -> Signatures.annotation(annotation, parameter))
			.filter(MergedAnnotation::isPresent)
			.findFirst();
		if (named.isPresent()) {
			String fallback = named.get().getValue("defaultValue", String.class).orElse(ValueConstants.DEFAULT_NONE);
			if (!fallback.equals(ValueConstants.DEFAULT_NONE)) {
				return evaluate(fallback, parameter);
			}
		}
		else if (type == Locale.class) {
			return LocaleContextHolder.getLocale();
		}
		else if (type == TimeZone.class || type == ZoneId.class) {
			TimeZone zone = LocaleContextHolder.getTimeZone();
			return (type == ZoneId.class) ? zone.toZoneId() : zone;
		}
		Assert.state(
				parameter.isOptional() || type == Principal.class
						|| named.filter((annotation) -> !annotation.getBoolean("required")).isPresent(),
				"The tool's caller has no web request");
		return (type == Optional.class) ? Optional.empty() : null;
	}

	private @Nullable Object evaluate(String text, MethodParameter parameter) {
		ConfigurableBeanFactory beans = this.beans;
		if (beans == null) {
			SimpleTypeConverter converter = new SimpleTypeConverter();
			converter.setConversionService(DefaultConversionService.getSharedInstance());
			return converter.convertIfNecessary(new StandardEnvironment().resolveRequiredPlaceholders(text),
					parameter.getParameterType(), parameter);
		}
		String resolved = beans.resolveEmbeddedValue(text);
		BeanExpressionResolver expressions = beans.getBeanExpressionResolver();
		Object value = (expressions != null) ? expressions.evaluate(resolved, new BeanExpressionContext(beans, null))
				: resolved;
		return beans.getTypeConverter().convertIfNecessary(value, parameter.getParameterType(), parameter);
	}

	private static List<WebStack> stacks(@Nullable ApplicationContext context,
			@Nullable ConfigurableBeanFactory beans) {
		ClassLoader loader = RequestParameters.class.getClassLoader();
		List<WebStack> stacks = new ArrayList<>(List.of(new ReactiveStack(context, beans)));
		if (ClassUtils.isPresent("jakarta.servlet.Servlet", loader)
				&& ClassUtils.isPresent("org.springframework.web.servlet.DispatcherServlet", loader)) {
			stacks.add(new ServletStack(context));
		}
		return stacks;
	}

}
