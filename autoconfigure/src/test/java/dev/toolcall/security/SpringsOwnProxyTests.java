package dev.toolcall.security;

import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.BiFunction;
import java.util.stream.Stream;

import dev.toolcall.chat.ChatOrchestrator;
import dev.toolcall.security.GuardedDesk.Card;
import dev.toolcall.security.GuardedDesk.Mask;
import dev.toolcall.support.Apps;
import dev.toolcall.test.ScriptedModel;
import dev.toolcall.tool.ToolRegistry;
import dev.toolcall.tool.ToolResult;
import org.aopalliance.intercept.MethodInterceptor;
import org.aopalliance.intercept.MethodInvocation;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.util.context.Context;
import tools.jackson.databind.json.JsonMapper;

import org.springframework.aop.framework.ProxyFactory;
import org.springframework.aop.scope.ScopedProxyUtils;
import org.springframework.beans.factory.config.BeanDefinitionHolder;
import org.springframework.beans.factory.support.BeanDefinitionRegistry;
import org.springframework.beans.factory.support.RootBeanDefinition;
import org.springframework.boot.autoconfigure.AutoConfigurations;
import org.springframework.boot.autoconfigure.aop.AopAutoConfiguration;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.context.ApplicationContext;
import org.springframework.context.annotation.Configuration;
import org.springframework.security.access.expression.method.DefaultMethodSecurityExpressionHandler;
import org.springframework.security.access.expression.method.MethodSecurityExpressionHandler;
import org.springframework.security.access.hierarchicalroles.RoleHierarchy;
import org.springframework.security.access.hierarchicalroles.RoleHierarchyImpl;
import org.springframework.security.authentication.AnonymousAuthenticationToken;
import org.springframework.security.authentication.TestingAuthenticationToken;
import org.springframework.security.config.annotation.authorization.EnableMultiFactorAuthentication;
import org.springframework.security.config.annotation.method.configuration.EnableMethodSecurity;
import org.springframework.security.config.annotation.method.configuration.EnableReactiveMethodSecurity;
import org.springframework.security.config.core.GrantedAuthorityDefaults;
import org.springframework.security.core.Authentication;
import org.springframework.security.core.annotation.AnnotationTemplateExpressionDefaults;
import org.springframework.security.core.authority.AuthorityUtils;
import org.springframework.security.core.context.ReactiveSecurityContextHolder;
import org.springframework.security.core.context.SecurityContext;
import org.springframework.security.core.context.SecurityContextHolder;
import org.springframework.security.core.context.SecurityContextHolderStrategy;
import org.springframework.security.core.context.SecurityContextImpl;

import static org.assertj.core.api.Assertions.assertThat;

/**
 * Holds each call of a tool against the same call through Spring Security's own proxy, in
 * an application that has all of method security and none of this library.
 */
class SpringsOwnProxyTests {

	private static final List<Authentication> USERS = Arrays.asList(Users.ANN, Users.BOSS,
			new TestingAuthenticationToken("eve", "", "ROLE_ADMIN", "FACTOR_PASSWORD"),
			new TestingAuthenticationToken("max", "", "ROLE_ADMIN", "FACTOR_PASSWORD", "FACTOR_OTT"),
			new TestingAuthenticationToken("al", "", "IS_ADMIN"),
			new AnonymousAuthenticationToken("key", "anonymous", AuthorityUtils.createAuthorityList("ROLE_ANONYMOUS")),
			null);

	private static final List<String> NAMES = List.of("ann", "max");

	private static final String ARGUMENTS = "{\"names\":[\"ann\",\"max\"]}";

	private final ScriptedModel model = ScriptedModel.create();

	private final List<String> ran = new CopyOnWriteArrayList<>();

	@ParameterizedTest
	@EnumSource
	void eachKindOfObjectDoesAsSpringsProxy(Kind kind) {
		compare(Setup.PLAIN, kind, false, On.class, PartlyOn.class, Off.class);
	}

	@ParameterizedTest
	@EnumSource(names = { "BEAN", "BEHIND_JDK_PROXY", "SCOPED_INTERFACE", "WITH_TOOLS" })
	void publishersDoAsSpringsReactiveProxy(Kind kind) {
		compare(Setup.PLAIN, kind, true, Reactive.class, Off.class);
	}

	@ParameterizedTest
	@EnumSource(names = "PLAIN", mode = EnumSource.Mode.EXCLUDE)
	void eachSetUpHoldsWithoutAProxy(Setup setup) {
		compare(setup, Kind.WITH_TOOLS, false, On.class, Off.class);
	}

	private void compare(Setup setup, Kind kind, boolean reactive, Class<?>... switches) {
		Map<String, String> springs = new LinkedHashMap<>();
		configure(new ApplicationContextRunner(), setup, switches[0]).withBean(Desk.class, this::desk)
			.run((context) -> springs
				.putAll(outcomes(context, reactive, (tool, user) -> direct(context.getBean(Desk.class), tool, user))));
		assertThat(springs.values()).contains("[] refused", "[[ann, max]] done", "[[ann, max]] refused");
		for (Class<?> methodSecurity : switches) {
			add(configure(Apps.with(this.model), setup, methodSecurity), kind).run((context) -> {
				register(context.getBean(ToolRegistry.class), kind);
				Map<String, String> ours = outcomes(context, reactive, (tool, user) -> call(context, kind, tool));
				ours.entrySet().removeAll(springs.entrySet());
				ours.replaceAll((call, outcome) -> outcome + ", where Spring has " + springs.get(call));
				assertThat(ours).as(methodSecurity.getSimpleName()).isEmpty();
			});
		}
	}

	private Map<String, String> outcomes(ApplicationContext context, boolean reactive,
			BiFunction<Method, Authentication, String> call) {
		SecurityContextHolderStrategy holder = context.getBeanProvider(SecurityContextHolderStrategy.class)
			.getIfUnique(SecurityContextHolder::getContextHolderStrategy);
		// A lazy bean's first call is one that must be refused.
		List<Method> tools = Stream.of(Desk.class.getMethods())
			.filter((tool) -> reactive ? tool.getName().endsWith("Later")
					: !List.of("postLater", "filteredLater").contains(tool.getName()))
			.sorted(Comparator.comparing((Method tool) -> !tool.getName().equals("byRole"))
				.thenComparing(Method::getName))
			.toList();
		Map<String, String> outcomes = new LinkedHashMap<>();
		for (Authentication user : USERS) {
			for (Method tool : tools) {
				this.ran.clear();
				holder.setContext(new SecurityContextImpl(user));
				try {
					String result = call.apply(tool, user);
					outcomes.put(tool.getName() + " as " + ((user != null) ? user.getName() : "nobody"),
							this.ran + " " + result);
				}
				finally {
					holder.clearContext();
				}
			}
		}
		return outcomes;
	}

	private static String direct(Desk desk, Method tool, Authentication user) {
		Context caller = (user != null) ? ReactiveSecurityContextHolder.withAuthentication(user) : Context.empty();
		try {
			Object value = tool.invoke(desk, new ArrayList<>(NAMES));
			if (value instanceof Mono<?> mono) {
				value = mono.contextWrite(caller).block();
			}
			else if (value instanceof Flux<?> flux) {
				value = flux.collectList().contextWrite(caller).block();
			}
			else if (value instanceof CompletableFuture<?> future) {
				value = future.join();
			}
			else if (value instanceof Optional<?> optional) {
				value = optional.orElseThrow();
			}
			else if (value instanceof Card card) {
				value = Map.of("number", card.getNumber());
			}
			return (value instanceof String text) ? text : JsonMapper.shared().writeValueAsString(value);
		}
		catch (ReflectiveOperationException | RuntimeException ex) {
			return "refused";
		}
	}

	private String call(ApplicationContext context, Kind kind, Method tool) {
		ToolResult result;
		if (kind == Kind.WITH_TOOLS) {
			this.model.callTool(tool.getName(), ARGUMENTS).answer("Done");
			ChatOrchestrator orchestrator = context.getBean(ChatOrchestrator.class);
			result = orchestrator.request().withTools(desk()).user("Go").call().toolResults().get(0);
		}
		else {
			result = context.getBean(ToolRegistry.class).invoke(tool.getName(), ARGUMENTS);
		}
		// A returned object may refuse to be read, after the tool has succeeded.
		return (result.success() && !result.content().contains("cannot be shown")) ? result.content() : "refused";
	}

	@SuppressWarnings("deprecation")
	private static ApplicationContextRunner configure(ApplicationContextRunner runner, Setup setup, Class<?> switches) {
		ApplicationContextRunner app = runner.withUserConfiguration(switches)
			.withBean(Mask.class)
			.withBean(AnnotationTemplateExpressionDefaults.class);
		RoleHierarchy hierarchy = RoleHierarchyImpl.fromHierarchy("ROLE_USER > ROLE_ADMIN");
		return switch (setup) {
			case PLAIN -> app;
			case MULTI_FACTOR -> app.withUserConfiguration(MultiFactor.class);
			case PREFIX -> app.withBean(GrantedAuthorityDefaults.class, () -> new GrantedAuthorityDefaults("IS_"));
			case HIERARCHY -> app.withBean(RoleHierarchy.class, () -> hierarchy);
			case STRATEGY -> app.withBean(SecurityContextHolderStrategy.class, OwnStrategy::new);
			case HANDLER -> app.withBean(MethodSecurityExpressionHandler.class, () -> {
				DefaultMethodSecurityExpressionHandler handler = new DefaultMethodSecurityExpressionHandler();
				handler.setRoleHierarchy(hierarchy);
				return handler;
			});
		};
	}

	private ApplicationContextRunner add(ApplicationContextRunner app, Kind kind) {
		return switch (kind) {
			case BEAN -> app.withBean(GuardedDesk.class, this::desk);
			case CLASS_PROXY -> app.withConfiguration(AutoConfigurations.of(AopAutoConfiguration.class))
				.withBean(GuardedDesk.class, this::desk);
			case BEHIND_JDK_PROXY -> app.withBean(Desk.class, () -> behindProxy(false));
			case LAZY_INTERFACE -> app.withBean(Desk.class, this::desk, (bean) -> bean.setLazyInit(true));
			case PROTOTYPE -> app.withBean(Desk.class, this::desk, (bean) -> bean.setScope("prototype"));
			case SCOPED_INTERFACE -> app.withInitializer((context) -> {
				BeanDefinitionRegistry beans = (BeanDefinitionRegistry) context.getBeanFactory();
				BeanDefinitionHolder scoped = new BeanDefinitionHolder(
						new RootBeanDefinition(Desk.class, "prototype", this::desk), "desk");
				beans.registerBeanDefinition("desk",
						ScopedProxyUtils.createScopedProxy(scoped, beans, false).getBeanDefinition());
			});
			default -> app;
		};
	}

	private void register(ToolRegistry registry, Kind kind) {
		if (kind == Kind.REGISTERED_FINAL) {
			registry.registerAnnotated(new FinalDesk(this.ran));
		}
		else if (kind == Kind.PUBLIC_METHODS_BEHIND_CLASS_PROXY) {
			registry.registerPublicMethods(behindProxy(true));
		}
	}

	private GuardedDesk desk() {
		return new GuardedDesk(this.ran);
	}

	private Desk behindProxy(boolean classProxy) {
		ProxyFactory factory = new ProxyFactory(desk());
		factory.setProxyTargetClass(classProxy);
		factory.addAdvice((MethodInterceptor) MethodInvocation::proceed);
		return (Desk) factory.getProxy();
	}

	enum Kind {

		BEAN, CLASS_PROXY, BEHIND_JDK_PROXY, LAZY_INTERFACE, PROTOTYPE, SCOPED_INTERFACE, WITH_TOOLS, REGISTERED_FINAL,
		PUBLIC_METHODS_BEHIND_CLASS_PROXY

	}

	enum Setup {

		PLAIN, MULTI_FACTOR, PREFIX, HIERARCHY, STRATEGY, HANDLER

	}

	static final class FinalDesk extends GuardedDesk {

		FinalDesk(List<String> ran) {
			super(ran);
		}

	}

	@Configuration(proxyBeanMethods = false)
	@EnableMethodSecurity(securedEnabled = true, jsr250Enabled = true)
	static class On {

	}

	@Configuration(proxyBeanMethods = false)
	@EnableMethodSecurity
	static class PartlyOn {

	}

	@Configuration(proxyBeanMethods = false)
	@EnableReactiveMethodSecurity
	static class Reactive {

	}

	@Configuration(proxyBeanMethods = false)
	static class Off {

	}

	@Configuration(proxyBeanMethods = false)
	@EnableMultiFactorAuthentication(authorities = { "FACTOR_PASSWORD", "FACTOR_OTT" })
	static class MultiFactor {

	}

	static class OwnStrategy implements SecurityContextHolderStrategy {

		private final ThreadLocal<SecurityContext> current = ThreadLocal.withInitial(SecurityContextImpl::new);

		@Override
		public void clearContext() {
			this.current.remove();
		}

		@Override
		public SecurityContext getContext() {
			return this.current.get();
		}

		@Override
		public void setContext(SecurityContext context) {
			this.current.set(context);
		}

		@Override
		public SecurityContext createEmptyContext() {
			return new SecurityContextImpl();
		}

	}

}
