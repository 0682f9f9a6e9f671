package dev.toolcall.security;

import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;

import dev.toolcall.chat.ChatException.Reason;
import dev.toolcall.chat.ChatOrchestrator;
import dev.toolcall.chat.ChatRequest;
import dev.toolcall.conversation.CallerResolver;
import dev.toolcall.conversation.ConversationPolicy;
import dev.toolcall.model.Message;
import dev.toolcall.support.Apps;
import dev.toolcall.support.View;
import dev.toolcall.test.ScriptedModel;
import dev.toolcall.tool.Tool;
import dev.toolcall.tool.ToolFunction;
import dev.toolcall.tool.ToolRegistry;
import dev.toolcall.tool.ToolResult;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import reactor.core.publisher.Mono;

import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.context.ApplicationContext;
import org.springframework.security.access.prepost.PreAuthorize;
import org.springframework.security.authentication.AnonymousAuthenticationToken;
import org.springframework.security.authentication.TestingAuthenticationToken;
import org.springframework.security.core.Authentication;
import org.springframework.security.core.authority.AuthorityUtils;
import org.springframework.security.core.context.ReactiveSecurityContextHolder;
import org.springframework.security.core.context.SecurityContext;
import org.springframework.security.core.context.SecurityContextHolder;
import org.springframework.security.core.context.SecurityContextHolderStrategy;
import org.springframework.security.core.context.SecurityContextImpl;

import static dev.toolcall.security.Users.ANN;
import static dev.toolcall.security.Users.BOSS;
import static dev.toolcall.security.Users.as;
import static dev.toolcall.support.Failures.failsWith;
import static org.assertj.core.api.Assertions.assertThat;

class CallerIdentityTests {

	private final ScriptedModel model = ScriptedModel.create();

	private final ApplicationContextRunner app = Apps.with(this.model).withBean(Mirror.class);

	@ParameterizedTest
	@ValueSource(
			strings = { SecurityContextHolder.MODE_THREADLOCAL, SecurityContextHolder.MODE_INHERITABLETHREADLOCAL })
	void toolThatChangesItsIdentityChangesNobodyElses(String mode) {
		SecurityContextHolder.setStrategyName(mode);
		try {
			this.app.run((context) -> {
				as(ANN, () -> {
					assertThat(run(context, "become", "who", "becomeLater", "whoLater")).endsWith("ann", "boss", "ann")
						.startsWith("boss");
					return assertThat(Users.current()).isEqualTo("ann");
				});
				assertThat(run(context, "who", "whoLater")).containsExactly("nobody", "nobody");
			});
		}
		finally {
			SecurityContextHolder.setStrategyName(SecurityContextHolder.MODE_THREADLOCAL);
		}
	}

	@Test
	void noIdentityIsLeftOnAToolsThreadWhenItsResultGoesOn() {
		List<String> seen = new CopyOnWriteArrayList<>();
		this.app.run((context) -> {
			this.model.callTool("become", "{}").answer("Done");
			as(ANN, () -> request(context).stream()).doOnNext((event) -> seen.add(Users.current()))
				.blockLast(View.PATIENCE);
		});
		assertThat(seen).containsOnly("nobody");
	}

	@Test
	void reactiveContextWinsOverTheThreadEvenWhenItIsEmpty() {
		this.app.run((context) -> {
			for (Authentication user : new Authentication[] { ANN, null }) {
				this.model.callTool("who", "{}").answer("Done");
				as(BOSS, () -> request(context).callAsync()
					.contextWrite(ReactiveSecurityContextHolder
						.withSecurityContext(Mono.justOrEmpty(user).map(SecurityContextImpl::new)))
					.block(View.PATIENCE));
				assertThat(this.model.toolResults()).containsExactly((user != null) ? "ann" : "nobody");
			}
		});
	}

	@Test
	void runInsideAToolIsOfWhoeverTheToolActsAs() {
		this.app.run((context) -> {
			ToolFunction delegate = ToolFunction.builder("delegate")
				.description("Delegate")
				.handler((arguments, call) -> as(BOSS, () -> request(context).call().toolResults().get(0).content()))
				.build();
			this.model.callTool("delegate", "{}").callTool("whoLater", "{}").answer("Inner").answer("Outer");
			as(ANN, () -> request(context).withTools(delegate).call());
			assertThat(this.model.toolResults()).containsExactly("boss");
		});
	}

	@Test
	void strategyBeanIsWhereTheCallerIsFoundAndPut() {
		SecurityContextHolderStrategy strategy = new OwnStrategy();
		this.app.withBean(SecurityContextHolderStrategy.class, () -> strategy)
			.withUserConfiguration(MethodSecurityTests.MethodSecurity.class)
			.run((context) -> {
				strategy.getContext().setAuthentication(BOSS);
				assertThat(run(context, "guarded", "whoLater")).containsExactly("done", "boss");
				assertThat(context.getBean(ToolRegistry.class).invoke("guarded", "{}").success()).isTrue();
				strategy.clearContext();
				assertThat(context.getBean(ToolRegistry.class).invoke("guarded", "{}").success()).isFalse();
			});
	}

	@Test
	void applicationsResolverNamesTheOwnerAndToolsStillKnowTheCaller() {
		this.app.withBean(CallerResolver.class, () -> () -> Mono.just(CallerResolver.Caller.named("team")))
			.run((context) -> {
				assertThat(as(ANN, () -> run(context, "whoLater"))).containsExactly("ann");
				var conversation = context.getBean(ChatOrchestrator.class).conversation("c");
				as(ANN, () -> conversation.addAsync(List.of(Message.user("Hi")))).block(View.PATIENCE);
				assertThat(as(BOSS, conversation::messages)).hasSize(1);
			});
	}

	@Test
	void onlyASignedInPrincipalWithANameOwnsAConversation() {
		Authentication anonymous = new AnonymousAuthenticationToken("key", "ann",
				AuthorityUtils.createAuthorityList("ROLE_ANONYMOUS"));
		Authentication unproven = new TestingAuthenticationToken("ann", "");
		Authentication unnamed = new TestingAuthenticationToken("", "", "ROLE_USER");
		this.app.run((context) -> {
			ChatOrchestrator chat = context.getBean(ChatOrchestrator.class);
			this.model.answer("One").answer("Two");
			as(ANN, () -> request(context).conversation("ann's").call());
			as(unnamed, () -> request(context).conversation("unnamed").call());
			for (Authentication other : new Authentication[] { BOSS, anonymous, unproven, unnamed, null }) {
				failsWith(Reason.NOT_FOUND, () -> as(other, chat.conversation("ann's")::messages));
				failsWith(Reason.NOT_FOUND, () -> as(other, chat.conversation("unnamed")::messages));
			}
			assertThat(as(ANN, chat.conversation("ann's")::messages)).hasSize(2);
		});
	}

	@Test
	void callThatASupervisorApprovedRunsAsItsOwnerUnderTheOwnersPrompt() {
		this.app.withBean(ConversationPolicy.class, () -> (access) -> Users.current().equals("boss")).run((context) -> {
			ChatRequest request = context.getBean(ChatOrchestrator.class).request().conversation("c");
			this.model.callTool("sign", "{}").answer("Signed");
			String id = as(ANN, request.system("Ann's").user("Sign")::call).pendingCalls().get(0).id();
			assertThat(as(BOSS, request.system("Boss's").approve(id)::call).toolResults()).isEmpty();
			as(ANN, request::call);
			assertThat(this.model.toolResults()).containsExactly("ann");
			assertThat(this.model.lastRequest().messages().get(0).text()).isEqualTo("Ann's");
		});
	}

	private List<String> run(ApplicationContext context, String... tools) {
		List.of(tools).forEach((tool) -> this.model.callTool(tool, "{}"));
		this.model.answer("Done");
		return request(context).call().toolResults().stream().map(ToolResult::content).toList();
	}

	private static ChatRequest request(ApplicationContext context) {
		return context.getBean(ChatOrchestrator.class).request().user("Go");
	}

	static class Mirror {

		@Tool("Who")
		String who() {
			return Users.current();
		}

		@Tool(description = "Sign", approval = true)
		String sign() {
			return Users.current();
		}

		@Tool("Who, later")
		Mono<String> whoLater() {
			return ReactiveSecurityContextHolder.getContext()
				.map((context) -> context.getAuthentication().getName())
				.defaultIfEmpty("nobody");
		}

		@Tool("Become")
		String become() {
			SecurityContextHolder.getContext().setAuthentication(BOSS);
			return Users.current();
		}

		@Tool("Become, later")
		Mono<String> becomeLater() {
			return ReactiveSecurityContextHolder.getContext()
				.doOnNext((context) -> context.setAuthentication(BOSS))
				.map((context) -> context.getAuthentication().getName());
		}

		@Tool("Guarded")
		@PreAuthorize("hasRole('ADMIN')")
		String guarded() {
			return "done";
		}

	}

	static class OwnStrategy implements SecurityContextHolderStrategy {

		private final ThreadLocal<SecurityContext> held = ThreadLocal.withInitial(SecurityContextImpl::new);

		@Override
		public void clearContext() {
			this.held.remove();
		}

		@Override
		public SecurityContext getContext() {
			return this.held.get();
		}

		@Override
		public void setContext(SecurityContext context) {
			this.held.set(context);
		}

		@Override
		public SecurityContext createEmptyContext() {
			return new SecurityContextImpl();
		}

	}

}
