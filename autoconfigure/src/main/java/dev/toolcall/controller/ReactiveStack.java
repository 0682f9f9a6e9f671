package dev.toolcall.controller;

import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;

import dev.toolcall.concurrent.CallerContext;
import org.jspecify.annotations.Nullable;

import org.springframework.beans.DirectFieldAccessor;
import org.springframework.beans.factory.config.ConfigurableBeanFactory;
import org.springframework.beans.factory.support.DefaultListableBeanFactory;
import org.springframework.context.ApplicationContext;
import org.springframework.core.MethodParameter;
import org.springframework.core.ReactiveAdapterRegistry;
import org.springframework.http.HttpHeaders;
import org.springframework.util.function.SingletonSupplier;
import org.springframework.web.bind.support.WebBindingInitializer;
import org.springframework.web.reactive.BindingContext;
import org.springframework.web.reactive.result.method.HandlerMethodArgumentResolver;
import org.springframework.web.reactive.result.method.annotation.ArgumentResolverConfigurer;
import org.springframework.web.reactive.result.method.annotation.CookieValueMethodArgumentResolver;
import org.springframework.web.reactive.result.method.annotation.MatrixVariableMapMethodArgumentResolver;
import org.springframework.web.reactive.result.method.annotation.MatrixVariableMethodArgumentResolver;
import org.springframework.web.reactive.result.method.annotation.ModelMethodArgumentResolver;
import org.springframework.web.reactive.result.method.annotation.PrincipalMethodArgumentResolver;
import org.springframework.web.reactive.result.method.annotation.RequestAttributeMethodArgumentResolver;
import org.springframework.web.reactive.result.method.annotation.RequestHeaderMapMethodArgumentResolver;
import org.springframework.web.reactive.result.method.annotation.RequestHeaderMethodArgumentResolver;
import org.springframework.web.reactive.result.method.annotation.RequestMappingHandlerAdapter;
import org.springframework.web.reactive.result.method.annotation.ServerWebExchangeMethodArgumentResolver;
import org.springframework.web.reactive.result.method.annotation.SessionAttributeMethodArgumentResolver;
import org.springframework.web.reactive.result.method.annotation.WebSessionMethodArgumentResolver;
import org.springframework.web.server.ServerWebExchange;

/**
 * Asks WebFlux's resolvers about the caller's exchange.
 */
final class ReactiveStack implements WebStack {

	private static final Duration LONGEST_WAIT = Duration.ofSeconds(30);

	private final SingletonSupplier<Resolvers> resolvers;

	private final ConfigurableBeanFactory beans;

	ReactiveStack(@Nullable ApplicationContext context, @Nullable ConfigurableBeanFactory beans) {
		this.beans = (beans != null) ? beans : new DefaultListableBeanFactory();
		this.resolvers = SingletonSupplier.of(() -> Stream.ofNullable(context)
			.flatMap((found) -> found.getBeanProvider(RequestMappingHandlerAdapter.class).stream())
			.map((adapter) -> new Resolvers(added(adapter), adapter.getWebBindingInitializer()))
			.findFirst()
			.orElseGet(() -> new Resolvers(List.of(), null)));
	}

	@Override
	public boolean isCustom(MethodParameter parameter) {
		return this.resolvers.obtain().added().stream().anyMatch((resolver) -> resolver.supportsParameter(parameter));
	}

	@Override
	public boolean hasRequest() {
		return CallerExchange.current() != null;
	}

	@Override
	public @Nullable Object resolve(MethodParameter parameter) {
		ServerWebExchange exchange = Objects.requireNonNull(CallerExchange.current());
		if (parameter.getParameterType() == HttpHeaders.class) {
			return exchange.getRequest().getHeaders();
		}
		Resolvers resolvers = this.resolvers.obtain();
		return Stream.concat(builtIn(), resolvers.added().stream())
			.filter((resolver) -> resolver.supportsParameter(parameter))
			.findFirst()
			.orElseThrow(() -> new IllegalStateException("The caller's request cannot fill it"))
			.resolveArgument(parameter, new BindingContext(resolvers.initializer()), exchange)
			.contextWrite(CallerContext.capture())
			.block(LONGEST_WAIT);
	}

	private Stream<HandlerMethodArgumentResolver> builtIn() {
		ReactiveAdapterRegistry adapters = ReactiveAdapterRegistry.getSharedInstance();
		return Stream.of(new RequestHeaderMethodArgumentResolver(this.beans, adapters),
				new RequestHeaderMapMethodArgumentResolver(adapters),
				new CookieValueMethodArgumentResolver(this.beans, adapters),
				new MatrixVariableMethodArgumentResolver(this.beans, adapters),
				new MatrixVariableMapMethodArgumentResolver(adapters),
				new SessionAttributeMethodArgumentResolver(this.beans, adapters),
				new RequestAttributeMethodArgumentResolver(this.beans, adapters),
				new ModelMethodArgumentResolver(adapters), new ServerWebExchangeMethodArgumentResolver(adapters),
				new PrincipalMethodArgumentResolver(adapters), new WebSessionMethodArgumentResolver(adapters));
	}

	/** WebFlux lets an application add resolvers, but has no public way to list them. */
	private static List<HandlerMethodArgumentResolver> added(RequestMappingHandlerAdapter adapter) {
		ArgumentResolverConfigurer configurer = Objects.requireNonNull(adapter.getArgumentResolverConfigurer());
		List<?> custom = (List<?>) new DirectFieldAccessor(configurer).getPropertyValue("customResolvers");
		return Objects.requireNonNull(custom)
			.stream()
			.map(HandlerMethodArgumentResolver.class::cast)
			.filter(WebStack::isAdded)
			.toList();
	}

	private record Resolvers(List<HandlerMethodArgumentResolver> added, @Nullable WebBindingInitializer initializer) {
	}

}
