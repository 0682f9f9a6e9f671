package dev.toolcall.controller;

import java.util.List;
import java.util.Objects;

import org.jspecify.annotations.Nullable;

import org.springframework.context.ApplicationContext;
import org.springframework.core.MethodParameter;
import org.springframework.http.HttpHeaders;
import org.springframework.http.server.ServletServerHttpRequest;
import org.springframework.util.function.SingletonSupplier;
import org.springframework.web.context.request.RequestContextHolder;
import org.springframework.web.context.request.ServletRequestAttributes;
import org.springframework.web.context.request.ServletWebRequest;
import org.springframework.web.context.support.GenericWebApplicationContext;
import org.springframework.web.method.annotation.ModelAttributeMethodProcessor;
import org.springframework.web.method.annotation.RequestParamMethodArgumentResolver;
import org.springframework.web.method.support.HandlerMethodArgumentResolver;
import org.springframework.web.method.support.ModelAndViewContainer;
import org.springframework.web.servlet.mvc.method.annotation.AbstractMessageConverterMethodArgumentResolver;
import org.springframework.web.servlet.mvc.method.annotation.RequestMappingHandlerAdapter;
import org.springframework.web.servlet.mvc.method.annotation.ServletRequestDataBinderFactory;

/**
 * Asks Spring MVC's resolvers about the caller's servlet request.
 */
final class ServletStack implements WebStack {

	private final SingletonSupplier<RequestMappingHandlerAdapter> applications;

	private final SingletonSupplier<RequestMappingHandlerAdapter> standalone = SingletonSupplier
		.of(ServletStack::createAdapter);

	ServletStack(@Nullable ApplicationContext context) {
		this.applications = new SingletonSupplier<>((RequestMappingHandlerAdapter) null, () -> (context != null)
				? context.getBeanProvider(RequestMappingHandlerAdapter.class).stream().findFirst().orElse(null) : null);
	}

	@Override
	public boolean isCustom(MethodParameter parameter) {
		RequestMappingHandlerAdapter adapter = this.applications.get();
		return adapter != null && resolvers(adapter).stream()
			.anyMatch((resolver) -> WebStack.isAdded(resolver) && resolver.supportsParameter(parameter));
	}

	@Override
	public boolean hasRequest() {
		return RequestContextHolder.getRequestAttributes() instanceof ServletRequestAttributes;
	}

	@Override
	public @Nullable Object resolve(MethodParameter parameter) throws Exception {
		ServletRequestAttributes caller = (ServletRequestAttributes) RequestContextHolder.currentRequestAttributes();
		if (parameter.getParameterType() == HttpHeaders.class) {
			return new ServletServerHttpRequest(caller.getRequest()).getHeaders();
		}
		RequestMappingHandlerAdapter adapter = Objects.requireNonNullElseGet(this.applications.get(),
				this.standalone::obtain);
		return resolvers(adapter).stream()
			.filter((resolver) -> !readsArguments(resolver) && resolver.supportsParameter(parameter))
			.findFirst()
			.orElseThrow(() -> new IllegalStateException("The caller's request cannot fill it"))
			.resolveArgument(parameter, new ModelAndViewContainer(),
					new ServletWebRequest(caller.getRequest(), caller.getResponse()),
					new ServletRequestDataBinderFactory(null, adapter.getWebBindingInitializer()));
	}

	/** The query and the body of the caller's request were meant for another method. */
	private static boolean readsArguments(HandlerMethodArgumentResolver resolver) {
		return resolver instanceof RequestParamMethodArgumentResolver
				|| resolver instanceof ModelAttributeMethodProcessor
				|| resolver instanceof AbstractMessageConverterMethodArgumentResolver;
	}

	private static List<HandlerMethodArgumentResolver> resolvers(RequestMappingHandlerAdapter adapter) {
		return Objects.requireNonNull(adapter.getArgumentResolvers());
	}

	private static RequestMappingHandlerAdapter createAdapter() {
		GenericWebApplicationContext empty = new GenericWebApplicationContext();
		empty.refresh();
		RequestMappingHandlerAdapter adapter = new RequestMappingHandlerAdapter();
		adapter.setApplicationContext(empty);
		adapter.afterPropertiesSet();
		return adapter;
	}

}
