package dev.toolcall.security;

import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;

import dev.toolcall.chat.ChatOrchestrator;
import dev.toolcall.chat.ChatRequest;
import dev.toolcall.chat.ChatResult;
import dev.toolcall.support.Apps;
import dev.toolcall.test.ScriptedModel;
import dev.toolcall.tool.Tool;
import dev.toolcall.tool.ToolError;
import dev.toolcall.tool.ToolParam;
import dev.toolcall.tool.ToolRegistry;
import dev.toolcall.tool.ToolResult;
import dev.toolcall.tool.ToolStatus;
import jakarta.annotation.security.DenyAll;
import jakarta.annotation.security.PermitAll;
import jakarta.annotation.security.RolesAllowed;
import org.aopalliance.intercept.MethodInvocation;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import reactor.core.publisher.Mono;

import org.springframework.aop.Advisor;
import org.springframework.aop.support.NameMatchMethodPointcut;
import org.springframework.beans.factory.config.BeanDefinition;
import org.springframework.boot.test.context.FilteredClassLoader;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.context.ApplicationContext;
import org.springframework.context.annotation.Configuration;
import org.springframework.security.access.annotation.Secured;
import org.springframework.security.access.expression.method.DefaultMethodSecurityExpressionHandler;
import org.springframework.security.access.expression.method.MethodSecurityExpressionHandler;
import org.springframework.security.access.hierarchicalroles.RoleHierarchy;
import org.springframework.security.access.hierarchicalroles.RoleHierarchyImpl;
import org.springframework.security.access.prepost.PostAuthorize;
import org.springframework.security.access.prepost.PreAuthorize;
import org.springframework.security.authentication.TestingAuthenticationToken;
import org.springframework.security.authorization.AuthorityAuthorizationManager;
import org.springframework.security.authorization.AuthorizationDecision;
import org.springframework.security.authorization.AuthorizationEventPublisher;
import org.springframework.security.authorization.AuthorizationManager;
import org.springframework.security.authorization.SpringAuthorizationEventPublisher;
import org.springframework.security.authorization.event.AuthorizationDeniedEvent;
import org.springframework.security.authorization.method.AuthorizationManagerBeforeMethodInterceptor;
import org.springframework.security.authorization.method.HandleAuthorizationDenied;
import org.springframework.security.config.annotation.method.configuration.EnableMethodSecurity;
import org.springframework.security.config.core.GrantedAuthorityDefaults;
import org.springframework.security.core.Authentication;
import org.springframework.security.core.annotation.AnnotationTemplateExpressionDefaults;
import org.springframework.security.core.context.ReactiveSecurityContextHolder;
import org.springframework.security.core.parameters.P;

import static dev.toolcall.security.Users.ANN;
import static dev.toolcall.security.Users.BOSS;
import static dev.toolcall.security.Users.as;
import static org.assertj.core.api.Assertions.assertThat;

class MethodSecurityTests {

	private final ScriptedModel model = ScriptedModel.create();

	private final List<String> ran = new CopyOnWriteArrayList<>();

	@ParameterizedTest
	@ValueSource(booleans = { true, false })
	void callerIsShownAndCanRunOnlyWhatTheyMayUse(boolean methodSecurity) {
		app(methodSecurity).withBean(Roles.class).withBean(Locked.class).run((context) -> {
			assertThat(shown(context, BOSS)).containsExactly("byClass", "jsr", "meta", "open", "pre", "secured",
					"signedIn", "unlocked");
			assertThat(shown(context, ANN)).containsExactly("open", "signedIn", "unlocked");
			assertThat(shown(context, null)).containsExactly("open", "unlocked");
			for (String tool : List.of("byClass", "jsr", "meta", "pre", "secured")) {
				assertThat(call(context, BOSS, tool, "{}").content()).isEqualTo("done");
				assertThat(call(context, ANN, tool, "{}").error().type()).isEqualTo(ToolError.Type.FUNCTION_NOT_FOUND);
				assertDenied(as(ANN, () -> context.getBean(ToolRegistry.class).invoke(tool, "{}")));
			}
		});
	}

	@Test
	void roleHierarchyAndPrefixApplyToEachAnnotation() {
		app(true).withBean(Roles.class)
			.withBean(RoleHierarchy.class, () -> RoleHierarchyImpl.fromHierarchy("ROLE_USER > ROLE_ADMIN"))
			.run((context) -> assertThat(shown(context, ANN)).contains("jsr", "pre", "secured"));
		app(true).withBean(Roles.class)
			.withBean(GrantedAuthorityDefaults.class, () -> new GrantedAuthorityDefaults("IS_"))
			.run((context) -> {
				assertThat(shown(context, BOSS)).doesNotContain("jsr", "pre");
				Authentication admin = new TestingAuthenticationToken("al", "", "IS_ADMIN");
				assertThat(List.of("jsr", "pre")).allMatch((tool) -> call(context, admin, tool, "{}").success());
			});
	}

	@Test
	@SuppressWarnings("deprecation")
	void applicationsExpressionHandlerDecides() {
		DefaultMethodSecurityExpressionHandler handler = new DefaultMethodSecurityExpressionHandler();
		handler.setRoleHierarchy(RoleHierarchyImpl.fromHierarchy("ROLE_USER > ROLE_ADMIN"));
		app(true).withBean(Roles.class)
			.withBean(MethodSecurityExpressionHandler.class, () -> handler)
			.run((context) -> assertThat(shown(context, ANN)).contains("pre").doesNotContain("secured"));
	}

	@ParameterizedTest
	@ValueSource(booleans = { true, false })
	void ruleOnArgumentsIsShownAndCheckedAtTheCall(boolean methodSecurity) {
		accounts(methodSecurity).run((context) -> {
			for (String tool : List.of("byName", "byPosition", "byBean", "byManager")) {
				assertDenied(call(context, ANN, tool, "{\"owner\":\"boss\"}"));
				assertThat(call(context, ANN, tool, "{\"owner\":\"ann\"}").success()).as(tool).isTrue();
			}
			assertThat(this.ran).containsExactly("ann", "ann", "ann", "ann");
		});
	}

	@ParameterizedTest
	@ValueSource(booleans = { true, false })
	void variableThatIsNoParameterIsNotTakenForNull(boolean methodSecurity) {
		app(methodSecurity).withBean(Variables.class).run((context) -> {
			assertDenied(call(context, ANN, "misnamed", "{\"user_name\":\"root\"}"));
			assertThat(call(context, ANN, "absent", "{}").content()).isEqualTo("done");
			assertThat(call(context, ANN, "renamed", "{}").content()).isEqualTo("done");
		});
	}

	@Test
	void beanMayAnswerAtOnceOrLater() {
		accounts(false).run((context) -> {
			assertThat(shown(context, ANN)).contains("asksBean", "asksLater");
			assertThat(shown(context, BOSS)).doesNotContain("asksBean", "asksLater");
			assertThat(call(context, ANN, "asksLater", "{}").success()).isTrue();
		});
	}

	@ParameterizedTest
	@ValueSource(booleans = { true, false })
	void ruleThatCannotBeEvaluatedLetsNoCallThrough(boolean methodSecurity) {
		app(methodSecurity).withBean(Broken.class).run((context) -> {
			for (String tool : List.of("noSuchBean", "badSyntax", "noAnswer", "ambiguous")) {
				assertDenied(call(context, BOSS, tool, "{}"));
			}
			assertThat(shown(context, null)).doesNotContain("noSuchBean", "badSyntax", "ambiguous");
		});
	}

	@Test
	void objectThatIsNoProxyIsGuardedAllTheSame() {
		app(true).run((context) -> {
			ChatRequest request = request(context).withTools(new Roles());
			this.model.answer("Hi");
			as(ANN, request::call);
			assertThat(this.model.offeredTools()).containsExactly("open", "signedIn");
			ToolRegistry registry = context.getBean(ToolRegistry.class);
			registry.registerAnnotated(new Accounts(this.ran));
			assertDenied(call(context, ANN, "byName", "{\"owner\":\"boss\"}"));
			assertDenied(call(context, ANN, "checkedAfter", "{\"owner\":\"boss\"}"));
			assertThat(this.ran).isEmpty();
		});
	}

	@ParameterizedTest
	@ValueSource(booleans = { true, false })
	void ruleOnTheResultHoldsWithOrWithoutMethodSecurity(boolean methodSecurity) {
		accounts(methodSecurity).run((context) -> {
			assertThat(call(context, ANN, "checkedAfter", "{\"owner\":\"ann\"}").content()).isEqualTo("ann");
			assertDenied(call(context, ANN, "checkedAfter", "{\"owner\":\"boss\"}"));
		});
	}

	@ParameterizedTest
	@ValueSource(booleans = { true, false })
	void refusalIsPublishedOnce(boolean methodSecurity) {
		List<Object> events = new CopyOnWriteArrayList<>();
		accounts(methodSecurity)
			.withBean(AuthorizationEventPublisher.class, () -> new SpringAuthorizationEventPublisher(events::add))
			.run((context) -> assertDenied(call(context, ANN, "byName", "{\"owner\":\"boss\"}")));
		assertThat(events).singleElement().isInstanceOf(AuthorizationDeniedEvent.class);
	}

	@Test
	void applicationsOwnInterceptorReachesAnObjectThatIsNoBean() {
		NameMatchMethodPointcut pointcut = new NameMatchMethodPointcut().addMethodName("open");
		app(true)
			.withBean(Advisor.class,
					() -> new AuthorizationManagerBeforeMethodInterceptor(pointcut,
							AuthorityAuthorizationManager.hasRole("ADMIN")),
					(bean) -> bean.setRole(BeanDefinition.ROLE_INFRASTRUCTURE))
			.run((context) -> {
				context.getBean(ToolRegistry.class).registerAnnotated(new Roles());
				assertDenied(call(context, ANN, "open", "{}"));
				assertThat(call(context, BOSS, "open", "{}").content()).isEqualTo("done");
			});
	}

	@Test
	void blockingToolOfAReactiveApplicationIsGuardedWhereItHasNoProxy() {
		app(false).withUserConfiguration(SpringsOwnProxyTests.Reactive.class).run((context) -> {
			context.getBean(ToolRegistry.class).registerAnnotated(new Accounts(this.ran));
			assertThat(call(context, ANN, "checkedAfter", "{\"owner\":\"ann\"}").content()).isEqualTo("ann");
			assertDenied(call(context, ANN, "checkedAfter", "{\"owner\":\"boss\"}"));
		});
	}

	@Test
	void handlerInAMethodsPlaceRunsOnlyUnderARuleOnRoles() {
		app(true).run((context) -> {
			ToolRegistry registry = context.getBean(ToolRegistry.class);
			registry.registerAnnotated(new Roles());
			registry.registerAnnotated(new Accounts(this.ran));
			registry.status().stream().map(ToolStatus::tool).forEach((tool) -> {
				registry.remove(tool.name());
				registry.register(tool.mutate().handler((arguments, unused) -> "replaced").build());
			});
			assertThat(as(BOSS, () -> registry.invoke("secured", "{}")).content()).isEqualTo("replaced");
			assertDenied(as(ANN, () -> registry.invoke("secured", "{}")));
			assertDenied(as(ANN, () -> registry.invoke("checkedAfter", "{\"owner\":\"boss\"}")));
		});
	}

	@Test
	void rulesBehindAJdkProxyAreFound() {
		app(true).withBean(Clerk.class).run((context) -> {
			assertThat(shown(context, ANN)).isEmpty();
			assertThat(call(context, BOSS, "count", "{}").content()).isEqualTo("1");
		});
	}

	@Test
	void forbiddenCallIsNotPutToAPersonAndAnApprovedOneIsCheckedAgain() {
		accounts(true).run((context) -> {
			assertDenied(call(context, ANN, "close", "{\"owner\":\"boss\"}"));
			assertDenied(call(context, ANN, "reveal", "{\"owner\":\"boss\"}"));
			this.model.callTool("close", "{\"owner\":\"ann\"}").answer("Sorry");
			String id = as(ANN, request(context)::call).pendingCalls().get(0).id();
			Authentication demoted = new TestingAuthenticationToken("ann", "", "ROLE_GUEST");
			assertDenied(as(demoted, () -> context.getBean(ChatOrchestrator.class).request().approve(id).call())
				.toolResults()
				.get(0));
			assertThat(this.ran).isEmpty();
		});
	}

	@Test
	void turnChangesThreadOnlyWhenAToolIsGuarded() {
		List<Thread> threads = new CopyOnWriteArrayList<>();
		this.model.answer("One").answer("Two");
		Apps.with((request) -> this.model.exchange(request).doFirst(() -> threads.add(Thread.currentThread())))
			.withBean(Roles.class)
			.run((context) -> {
				request(context).tools("open").call();
				request(context).call();
			});
		assertThat(threads).map(Thread.currentThread()::equals).containsExactly(true, false);
	}

	@Test
	void switchesOffWithoutSpringSecurity() {
		app(false).withClassLoader(new FilteredClassLoader("org.springframework.security"))
			.run((context) -> assertThat(context).hasSingleBean(ChatOrchestrator.class)
				.doesNotHaveBean(MethodSecurityGuard.class));
	}

	private ApplicationContextRunner app(boolean methodSecurity) {
		ApplicationContextRunner app = Apps.with(this.model).withBean(AnnotationTemplateExpressionDefaults.class);
		return methodSecurity ? app.withUserConfiguration(MethodSecurity.class) : app;
	}

	private ApplicationContextRunner accounts(boolean methodSecurity) {
		return app(methodSecurity).withBean(Accounts.class, () -> new Accounts(this.ran))
			.withBean(GuardedDesk.Mask.class)
			.withBean("owners", Owners.class);
	}

	private List<String> shown(ApplicationContext context, Authentication user) {
		this.model.answer("Hi");
		as(user, () -> request(context).call());
		return this.model.offeredTools();
	}

	private ToolResult call(ApplicationContext context, Authentication user, String tool, String arguments) {
		this.model.callTool(tool, arguments).answer("Done");
		ChatResult result = as(user, () -> request(context).call());
		assertThat(result.status()).isEqualTo(ChatResult.Status.COMPLETED);
		return result.toolResults().get(0);
	}

	private static ChatRequest request(ApplicationContext context) {
		return context.getBean(ChatOrchestrator.class).request().user("Go");
	}

	private static void assertDenied(ToolResult result) {
		assertThat(result.content()).as(result.name()).contains("\"type\":\"permission_denied\"");
	}

	@Configuration(proxyBeanMethods = false)
	@EnableMethodSecurity(securedEnabled = true, jsr250Enabled = true)
	static class MethodSecurity {

	}

	@Retention(RetentionPolicy.RUNTIME)
	@PreAuthorize("hasRole('{value}')")
	@interface HasRole {

		String value();

	}

	@Retention(RetentionPolicy.RUNTIME)
	@PreAuthorize("permitAll()")
	@interface Anyone {

	}

	static class Roles {

		@Tool("Open")
		String open() {
			return "done";
		}

		@Tool("Signed in")
		@PreAuthorize("isAuthenticated()")
		String signedIn() {
			return "done";
		}

		@Tool("Pre")
		@PreAuthorize("hasRole('ADMIN') and authentication.name != '#nobody'")
		String pre() {
			return "done";
		}

		@Tool("Secured")
		@Secured("ROLE_ADMIN")
		String secured() {
			return "done";
		}

		@Tool("JSR")
		@RolesAllowed("ADMIN")
		String jsr() {
			return "done";
		}

		@Tool("Meta")
		@HasRole("ADMIN")
		String meta() {
			return "done";
		}

		@Tool("Never")
		@DenyAll
		String never() {
			return "done";
		}

	}

	@RolesAllowed("ADMIN")
	static class Locked {

		@Tool("By class")
		String byClass() {
			return "done";
		}

		@Tool("Unlocked")
		@PermitAll
		String unlocked() {
			return "done";
		}

	}

	static class Accounts {

		private final List<String> ran;

		Accounts(List<String> ran) {
			this.ran = ran;
		}

		@Tool("By name")
		@PreAuthorize("#owner == authentication.name")
		void byName(String owner) {
			this.ran.add(owner);
		}

		@Tool("By position")
		@PreAuthorize("{#p0}.contains(authentication.name)")
		void byPosition(String owner) {
			this.ran.add(owner);
		}

		@Tool("By bean")
		@PreAuthorize("@owners.is(authentication, #owner)")
		void byBean(String owner) {
			this.ran.add(owner);
		}

		@Tool("By manager")
		@PreAuthorize("@owners.manager()")
		void byManager(String owner) {
			this.ran.add(owner);
		}

		@Tool("Asks a bean")
		@PreAuthorize("@owners.is(#root.authentication, 'ann')")
		void asksBean() {
		}

		@Tool("Asks a reactive bean")
		@PreAuthorize("@owners.isLater('ann')")
		void asksLater() {
		}

		@Tool("Checked after")
		@PostAuthorize("returnObject == authentication.name")
		String checkedAfter(String owner) {
			return owner;
		}

		@Tool(description = "Close", approval = true)
		@PreAuthorize("hasRole('USER') and #owner == authentication.name")
		void close(String owner) {
			this.ran.add(owner);
		}

		@Tool(description = "Reveal", approval = true)
		@PreAuthorize("#owner == authentication.name")
		@HandleAuthorizationDenied(handlerClass = GuardedDesk.Mask.class)
		String reveal(String owner) {
			return owner;
		}

	}

	public static class Owners {

		public boolean is(Authentication caller, String owner) {
			return caller.getName().equals(owner);
		}

		public Mono<Boolean> isLater(String owner) {
			return ReactiveSecurityContextHolder.getContext().map((context) -> is(context.getAuthentication(), owner));
		}

		public AuthorizationManager<MethodInvocation> manager() {
			return (caller, call) -> new AuthorizationDecision(is(caller.get(), (String) call.getArguments()[0]));
		}

	}

	static class Variables {

		@Tool("Names its argument as the model does")
		@PreAuthorize("#user_name != 'root'")
		String misnamed(@ToolParam(name = "user_name") String userName) {
			return "done";
		}

		@Tool("Has an argument that may be left out")
		@PreAuthorize("#note == null and #p0 == null")
		String absent(@ToolParam(required = false) String note) {
			return "done";
		}

		@Tool("Names its argument for the rule")
		@PreAuthorize("#why == null")
		String renamed(@P("why") @ToolParam(required = false) String reason) {
			return "done";
		}

	}

	static class Broken {

		@Tool("No such bean")
		@PreAuthorize("@missing.check()")
		void noSuchBean() {
		}

		@Tool("Bad syntax")
		@PreAuthorize("hasRole('ADMIN'")
		void badSyntax() {
		}

		@Tool("No answer")
		@PreAuthorize("#missing")
		void noAnswer() {
		}

		@Tool("Ambiguous")
		@Anyone
		@HasRole("ADMIN")
		void ambiguous() {
		}

	}

	interface Counting {

		int count();

	}

	static class Clerk implements Counting {

		@Override
		@Tool("Count")
		@Secured("ROLE_ADMIN")
		public int count() {
			return 1;
		}

	}

}
