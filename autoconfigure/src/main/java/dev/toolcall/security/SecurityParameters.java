package dev.toolcall.security;

import java.lang.annotation.Annotation;
import java.lang.reflect.Modifier;
import java.security.Principal;
import java.util.Optional;

import dev.toolcall.Internal;
import dev.toolcall.tool.ParameterResolver;
import org.jspecify.annotations.Nullable;
import org.reactivestreams.Publisher;
import reactor.core.publisher.Mono;

import org.springframework.context.ApplicationContext;
import org.springframework.context.expression.BeanFactoryResolver;
import org.springframework.core.MethodParameter;
import org.springframework.core.Nullness;
import org.springframework.core.ResolvableType;
import org.springframework.core.annotation.MergedAnnotation;
import org.springframework.core.annotation.MergedAnnotations;
import org.springframework.core.annotation.Order;
import org.springframework.expression.ExpressionParser;
import org.springframework.expression.spel.standard.SpelExpressionParser;
import org.springframework.expression.spel.support.StandardEvaluationContext;
import org.springframework.security.core.Authentication;
import org.springframework.security.core.annotation.AnnotationTemplateExpressionDefaults;
import org.springframework.security.core.annotation.AuthenticationPrincipal;
import org.springframework.security.core.annotation.CurrentSecurityContext;
import org.springframework.security.core.context.SecurityContext;
import org.springframework.security.core.context.SecurityContextHolder;
import org.springframework.security.core.context.SecurityContextHolderStrategy;
import org.springframework.util.Assert;
import org.springframework.util.ClassUtils;
import org.springframework.util.function.SingletonSupplier;

/**
 * Fills the parameters that say who is calling, as Spring Security does for a controller.
 * Its own resolvers need a web request, which a tool's caller may not have.
 */
@Internal
@Order(0)
public final class SecurityParameters implements ParameterResolver {

	private static final ExpressionParser PARSER = new SpelExpressionParser();

	private final @Nullable ApplicationContext context;

	private final SingletonSupplier<SecurityContextHolderStrategy> strategy;

	private final SingletonSupplier<AnnotationTemplateExpressionDefaults> templates;

	/** Create a resolver that has no application. */
	public SecurityParameters() {
		this.context = null;
		this.strategy = SingletonSupplier.of(SecurityContextHolder.getContextHolderStrategy());
		this.templates = SingletonSupplier.of(new AnnotationTemplateExpressionDefaults());
	}

	public SecurityParameters(ApplicationContext context) {
		this.context = context;
		this.strategy = SingletonSupplier.of(() -> context.getBeanProvider(SecurityContextHolderStrategy.class)
			.getIfUnique(SecurityContextHolder::getContextHolderStrategy));
		this.templates = SingletonSupplier.of(() -> context.getBeanProvider(AnnotationTemplateExpressionDefaults.class)
			.getIfUnique(AnnotationTemplateExpressionDefaults::new));
	}

	@Override
	public boolean supports(MethodParameter parameter) {
		Class<?> type = valueType(parameter);
		// A plain class may be a Principal and still be what a tool is asked to work on.
		return merged(AuthenticationPrincipal.class, parameter).isPresent()
				|| merged(CurrentSecurityContext.class, parameter).isPresent()
				|| SecurityContext.class.isAssignableFrom(type) || Authentication.class.isAssignableFrom(type)
				|| (Principal.class.isAssignableFrom(type) && Modifier.isAbstract(type.getModifiers()));
	}

	@Override
	public @Nullable Object resolve(MethodParameter parameter) {
		Object value = value(parameter, this.strategy.obtain().getContext());
		Class<?> type = parameter.getParameterType();
		if (isWrapper(type)) {
			return (type == Optional.class) ? Optional.ofNullable(value) : Mono.justOrEmpty(value);
		}
		Assert.state(value != null || Nullness.forMethodParameter(parameter) != Nullness.NON_NULL,
				"The caller has no such value, and the parameter may not be null");
		return value;
	}

	private @Nullable Object value(MethodParameter parameter, SecurityContext security) {
		Class<?> type = valueType(parameter);
		Authentication caller = security.getAuthentication();
		AuthenticationPrincipal principal = find(AuthenticationPrincipal.class, parameter);
		if (principal != null) {
			return (caller != null)
					? as(type, evaluate(principal.expression(), caller.getPrincipal()), principal.errorOnInvalidType())
					: null;
		}
		CurrentSecurityContext current = find(CurrentSecurityContext.class, parameter);
		if (current != null) {
			return as(type, evaluate(current.expression(), security), current.errorOnInvalidType());
		}
		if (SecurityContext.class.isAssignableFrom(type)) {
			return as(type, security, true);
		}
		return as(type, SecurityCallers.isSignedIn(caller) ? caller : null, true);
	}

	private @Nullable Object evaluate(String expression, @Nullable Object root) {
		if (expression.isEmpty()) {
			return root;
		}
		StandardEvaluationContext evaluation = new StandardEvaluationContext(root);
		if (this.context != null) {
			evaluation.setBeanResolver(new BeanFactoryResolver(this.context));
		}
		return PARSER.parseExpression(expression).getValue(evaluation);
	}

	private <A extends Annotation> @Nullable A find(Class<A> type, MethodParameter parameter) {
		MergedAnnotation<A> merged = merged(type, parameter);
		if (!merged.isPresent()) {
			return null;
		}
		// Only the scanner fills templates in, but it does not see every declaration.
		A scanned = SecuritySetup.scanner(type, this.templates.obtain()).scan(parameter.getParameter());
		return (scanned != null) ? scanned : merged.synthesize();
	}

	private static <A extends Annotation> MergedAnnotation<A> merged(Class<A> type, MethodParameter parameter) {
		return MergedAnnotations.from(parameter.getParameterAnnotations()).get(type);
	}

	private static @Nullable Object as(Class<?> type, @Nullable Object value, boolean strict) {
		if (value == null || ClassUtils.isAssignableValue(type, value)) {
			return value;
		}
		Assert.state(!strict, () -> "The caller has a " + value.getClass().getName() + ", and no " + type.getName());
		return null;
	}

	private static Class<?> valueType(MethodParameter parameter) {
		ResolvableType type = ResolvableType.forMethodParameter(parameter);
		return (isWrapper(type.toClass()) ? type.getGeneric() : type).toClass();
	}

	private static boolean isWrapper(Class<?> type) {
		return type == Optional.class || type == Mono.class || type == Publisher.class;
	}

}
