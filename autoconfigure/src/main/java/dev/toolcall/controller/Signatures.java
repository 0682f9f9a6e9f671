package dev.toolcall.controller;

import java.lang.annotation.Annotation;
import java.security.Principal;
import java.time.ZoneId;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TimeZone;
import java.util.stream.Stream;

import dev.toolcall.tool.ToolParam;
import org.reactivestreams.Publisher;

import org.springframework.beans.factory.annotation.Value;
import org.springframework.core.MethodParameter;
import org.springframework.core.ResolvableType;
import org.springframework.core.annotation.AnnotatedElementUtils;
import org.springframework.core.annotation.MergedAnnotation;
import org.springframework.core.annotation.MergedAnnotations;
import org.springframework.http.HttpMethod;
import org.springframework.stereotype.Controller;
import org.springframework.web.bind.annotation.CookieValue;
import org.springframework.web.bind.annotation.MatrixVariable;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.RequestAttribute;
import org.springframework.web.bind.annotation.RequestBody;
import org.springframework.web.bind.annotation.RequestHeader;
import org.springframework.web.bind.annotation.RequestMapping;
import org.springframework.web.bind.annotation.RequestParam;
import org.springframework.web.bind.annotation.RequestPart;
import org.springframework.web.bind.annotation.SessionAttribute;
import org.springframework.web.service.annotation.HttpExchange;

/**
 * Tells from a parameter's declaration whether Spring MVC or WebFlux would fill it with
 * something that a client does not send as an argument.
 */
final class Signatures {

	static final List<Class<? extends Annotation>> NAMED_VALUES = List.of(RequestHeader.class, CookieValue.class,
			SessionAttribute.class, RequestAttribute.class, MatrixVariable.class);

	private static final List<Class<? extends Annotation>> ARGUMENTS = List.of(RequestParam.class, PathVariable.class,
			RequestBody.class, RequestPart.class);

	// By name, since an application has only some of them.
	private static final Set<String> REQUEST_TYPES = Set.of("jakarta.servlet.ServletRequest",
			"jakarta.servlet.ServletResponse", "jakarta.servlet.http.HttpSession", "jakarta.servlet.http.PushBuilder",
			"org.springframework.web.context.request.WebRequest", "org.springframework.web.multipart.MultipartRequest",
			"org.springframework.web.server.ServerWebExchange", "org.springframework.web.server.WebSession",
			"org.springframework.http.server.reactive.ServerHttpRequest",
			"org.springframework.http.server.reactive.ServerHttpResponse");

	private static final Set<String> CONTROLLER_TYPES = Set.of("java.security.Principal", "java.io.InputStream",
			"java.io.OutputStream", "java.io.Reader", "java.io.Writer", "org.springframework.http.HttpHeaders",
			"org.springframework.http.HttpEntity", "org.springframework.ui.Model", "org.springframework.ui.ModelMap",
			"org.springframework.validation.Errors", "org.springframework.web.bind.support.SessionStatus",
			"org.springframework.web.util.UriBuilder",
			"org.springframework.web.accept.SemanticApiVersionParser$Version");

	/** These are also fit to be a tool's arguments. */
	private static final Set<Class<?>> PLAIN_TYPES = Set.of(Locale.class, TimeZone.class, ZoneId.class,
			HttpMethod.class);

	private Signatures() {
	}

	/** Return whether it is declared to be one of a request's arguments. */
	static boolean isArgument(MethodParameter parameter) {
		return hasAny(ARGUMENTS, parameter);
	}

	static boolean isCallers(MethodParameter parameter) {
		Class<?> type = valueType(parameter);
		if (annotation(Value.class, parameter).isPresent() || type == Principal.class || isAny(REQUEST_TYPES, type)) {
			return true;
		}
		if (PLAIN_TYPES.contains(type) && !parameter.hasParameterAnnotation(ToolParam.class) && isMapped(parameter)) {
			return true;
		}
		// Elsewhere, as on an HTTP client's interface, they are for an outgoing request.
		return (hasAny(NAMED_VALUES, parameter) || isAny(CONTROLLER_TYPES, type)) && isOnController(parameter);
	}

	/** Return whether its method is one that handles requests. */
	static boolean isMapped(MethodParameter parameter) {
		return isOnController(parameter) && Stream.of(RequestMapping.class, HttpExchange.class)
			.anyMatch(
					(type) -> AnnotatedElementUtils.hasAnnotation(Objects.requireNonNull(parameter.getMethod()), type));
	}

	static <A extends Annotation> MergedAnnotation<A> annotation(Class<A> type, MethodParameter parameter) {
		return MergedAnnotations.from(parameter.getParameterAnnotations()).get(type);
	}

	static Class<?> valueType(MethodParameter parameter) {
		ResolvableType type = ResolvableType.forMethodParameter(parameter);
		boolean wrapper = type.toClass() == Optional.class || Publisher.class.isAssignableFrom(type.toClass());
		return (wrapper ? type.getGeneric() : type).toClass();
	}

	private static boolean isOnController(MethodParameter parameter) {
		return AnnotatedElementUtils.hasAnnotation(parameter.getContainingClass(), Controller.class);
	}

	private static boolean hasAny(List<Class<? extends Annotation>> types, MethodParameter parameter) {
		return parameter.hasParameterAnnotations()
				&& types.stream().anyMatch((type) -> annotation(type, parameter).isPresent());
	}

	private static boolean isAny(Set<String> names, Class<?> type) {
		return names.contains(type.getName()) || (type.getSuperclass() != null && isAny(names, type.getSuperclass()))
				|| Stream.of(type.getInterfaces()).anyMatch((parent) -> isAny(names, parent));
	}

}
