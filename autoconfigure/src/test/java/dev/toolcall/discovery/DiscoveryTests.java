package dev.toolcall.discovery;

import java.lang.reflect.Proxy;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;

import javax.sql.DataSource;

import dev.toolcall.chat.ChatOrchestrator;
import dev.toolcall.model.ToolDefinition;
import dev.toolcall.support.Apps;
import dev.toolcall.support.MockProvider;
import dev.toolcall.test.ScriptedModel;
import dev.toolcall.tool.Tool;
import dev.toolcall.tool.ToolFunction;
import dev.toolcall.tool.ToolRegistry;
import dev.toolcall.tool.ToolResult;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.extension.RegisterExtension;

import org.springframework.beans.factory.BeanFactory;
import org.springframework.beans.factory.FactoryBean;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Lazy;
import org.springframework.context.annotation.Scope;
import org.springframework.context.annotation.ScopedProxyMode;
import org.springframework.core.NestedExceptionUtils;
import org.springframework.jdbc.datasource.DataSourceTransactionManager;
import org.springframework.jdbc.datasource.DriverManagerDataSource;
import org.springframework.mock.web.MockHttpServletRequest;
import org.springframework.transaction.PlatformTransactionManager;
import org.springframework.transaction.annotation.EnableTransactionManagement;
import org.springframework.transaction.annotation.Transactional;
import org.springframework.transaction.support.TransactionSynchronizationManager;
import org.springframework.transaction.support.TransactionTemplate;
import org.springframework.web.client.RestClient;
import org.springframework.web.client.support.RestClientAdapter;
import org.springframework.web.context.request.RequestContextHolder;
import org.springframework.web.context.request.RequestScope;
import org.springframework.web.context.request.ServletRequestAttributes;
import org.springframework.web.service.annotation.PostExchange;
import org.springframework.web.service.invoker.HttpServiceProxyFactory;

import static org.assertj.core.api.Assertions.assertThat;

@ExtendWith(OutputCaptureExtension.class)
class DiscoveryTests {

	@RegisterExtension
	static final MockProvider provider = new MockProvider();

	private static final AtomicInteger created = new AtomicInteger();

	@BeforeEach
	void reset() {
		created.set(0);
	}

	@Test
	void findsInheritedMethodsAndListsThemInOneLine(CapturedOutput output) {
		provider.call("echo", "{\"value\":7}", "greet", "{}").answer("So.");
		provider.app(Child.class).run((context) -> {
			assertThat(values(context)).containsExactly(7, "hello");
			assertThat(provider.request(0).at("/tools/0/function/parameters/properties/value/type").asString())
				.isEqualTo("integer");
			assertThat(output).containsOnlyOnce("Found 2 tools: echo, greet");
		});
	}

	@Test
	void callsGoThroughAClassProxyAndOutsideTheCallersTransaction() {
		provider.call("inTransaction", "{}", "outside", "{}").answer("So.");
		provider.app(Transactions.class, Ledger.class).run((context) -> {
			List<Object> values = new TransactionTemplate(context.getBean(PlatformTransactionManager.class))
				.execute((status) -> values(context));
			assertThat(values).containsExactly(true, false);
		});
	}

	@Test
	void callsGoThroughAJdkProxyWhenOnlyTheClassIsAnnotated() {
		provider.call("check", "{}").answer("So.");
		provider.app(Transactions.class, Hidden.class).run((context) -> {
			assertThat(Proxy.isProxyClass(context.getBean(Checker.class).getClass())).isTrue();
			assertThat(values(context)).containsExactly(true);
		});
	}

	@Test
	void findsTheToolsOfAnHttpServiceClient() {
		provider.call("remote", "{}").answer("From afar").answer("So.");
		provider.app(Clients.class).run((context) -> {
			assertThat(values(context)).singleElement().asString().contains("From afar");
		});
	}

	@Test
	void lazyPrototypeAndFactoryBeansAreNotCreatedEarly() {
		provider.call("lazy", "{}").call("fresh", "{}").call("fresh", "{}").call("made", "{}").answer("So.");
		provider.app(Late.class).run((context) -> {
			assertThat(names(context)).containsExactly("fresh", "lazy", "made");
			assertThat(created).hasValue(0);
			assertThat(values(context)).containsExactly(1, 2, 3, 4);
		});
	}

	@Test
	void requestScopedBeansAreThoseOfTheCallersRequest() {
		provider.app(Scoped.class)
			.withInitializer((context) -> context.getBeanFactory().registerScope("request", new RequestScope()))
			.run((context) -> {
				assertThat(created).hasValue(0);
				for (int request = 0; request < 2; request++) {
					provider.call("fresh", "{}").call("lazy", "{}").call("fresh", "{}").answer("So.");
					RequestContextHolder
						.setRequestAttributes(new ServletRequestAttributes(new MockHttpServletRequest()));
					try {
						assertThat(values(context)).containsExactly(2 * request + 1, 2 * request + 2, 2 * request + 1);
					}
					finally {
						RequestContextHolder.resetRequestAttributes();
					}
				}
			});
	}

	@Test
	void toolsMayAskTheOrchestratorWithOneThreadAndToALimitedDepth() {
		ScriptedModel model = ScriptedModel.create();
		for (int i = 0; i < 5; i++) {
			model.callTool("delegate", "{}");
		}
		for (int i = 0; i < 5; i++) {
			model.answerWith((request) -> request.messages().get(2).text());
		}
		Apps.with(model)
			.withUserConfiguration(Delegator.class)
			.withPropertyValues("toolcall.tools.max-concurrency=1", "toolcall.tools.include-error-message=true")
			.run((context) -> {
				assertThat(context.getBean(ChatOrchestrator.class).ask("Go")).contains("more than 5 deep");
				model.verify();
			});
	}

	@Test
	void wrongToolsStopStartUpAndSayTheWayOut() {
		assertRefused(List.of(Child.class, Twin.class), "'greet'", "Child.greet", "Twin.other", "@Tool(name)");
		assertRefused(List.of(BadName.class), "BadName.tool", "providers refuse");
		assertRefused(List.of(Private.class), "Private.tool", "Make it package-private or public");
		assertRefused(List.of(Transactions.class, Final.class), "Final.tool", "Remove 'final'");
		assertRefused(List.of(Transactions.class, OffInterface.class), "OffInterface.tool", "JDK proxy");
	}

	@Test
	void warnsOfMissingDescriptionsAndUnknownOverrides(CapturedOutput output) {
		provider.app(Mute.class).withPropertyValues("toolcall.tools.overrides.typo.approval=true").run((context) -> {
			assertThat(output).contains("no description", "mute", "maven.compiler.proc", "names no tool by [typo]");
		});
	}

	@Test
	void applicationsOwnRegistryGetsItsBeansAndSafeguards() {
		ToolRegistry own = ToolRegistry.create();
		own.register(ToolFunction.builder("mine").handler((arguments, call) -> "ran").build());
		provider.app(Child.class)
			.withBean("own", ToolRegistry.class, () -> own)
			.withPropertyValues("toolcall.tools.overrides.mine.approval=true")
			.run((context) -> {
				assertThat(context).hasSingleBean(ToolRegistry.class);
				assertThat(names(context)).containsExactly("echo", "greet", "mine");
				assertThat(own.invoke("mine", "{}").success()).isFalse();
			});
	}

	@Test
	void canBeSwitchedOffAndRefusesWrongSettings() {
		provider.app().withPropertyValues("toolcall.enabled=false").run((context) -> {
			assertThat(context).doesNotHaveBean(ChatOrchestrator.class).doesNotHaveBean(ToolRegistry.class);
		});
		for (String property : List.of("max-turns", "timeout", "tools.max-concurrency", "conversations.lease")) {
			provider.app()
				.withPropertyValues("toolcall." + property + "=0")
				.run((context) -> assertThat(context).getFailure().rootCause().hasMessageContaining(property));
		}
	}

	private static void assertRefused(List<Class<?>> beans, String... words) {
		provider.app(beans.toArray(Class<?>[]::new)).run((context) -> {
			assertThat(context).hasFailed();
			Throwable failure = context.getStartupFailure();
			assertThat(failure.getMessage() + NestedExceptionUtils.getMostSpecificCause(failure)).contains(words);
		});
	}

	private static List<String> names(BeanFactory context) {
		return context.getBean(ToolRegistry.class).definitions().stream().map(ToolDefinition::name).toList();
	}

	@Test
	void aLambdaIsKnownByItsInterface() {
		provider.call("shout", "{\"word\":\"hi\"}").answer("So.");
		provider.app()
			.withBean(Shouter.class, () -> (word) -> word + "!")
			.run((context) -> assertThat(values(context)).containsExactly("hi!"));
	}

	@Test
	void aChildContextTakesItsToolsOutOfItsParentsRegistryWhenItCloses() {
		provider.app(Child.class).run((parent) -> {
			ToolRegistry registry = parent.getBean(ToolRegistry.class);
			provider.app()
				.withParent(parent)
				.withBean(Shouter.class, () -> (word) -> word)
				.run((child) -> assertThat(registry.definitions()).extracting(ToolDefinition::name).contains("shout"));
			assertThat(registry.definitions()).extracting(ToolDefinition::name).containsExactly("echo", "greet");
		});
	}

	private static List<Object> values(BeanFactory context) {
		List<ToolResult> results = context.getBean(ChatOrchestrator.class).request().user("Go").call().toolResults();
		return results.stream().map((result) -> result.success() ? result.value() : result.content()).toList();
	}

	interface Shouter {

		@Tool("Shout")
		String shout(String word);

	}

	interface Greeter {

		@Tool("Greet")
		String greet();

	}

	static class Base<T> {

		@Tool("Echo")
		T echo(T value) {
			return value;
		}

	}

	static class Child extends Base<Integer> implements Greeter {

		@Override
		public String greet() {
			return "hello";
		}

	}

	@EnableTransactionManagement
	static class Transactions {

		@Bean
		PlatformTransactionManager transactionManager() {
			DataSource database = new DriverManagerDataSource("jdbc:h2:mem:discovery");
			return new DataSourceTransactionManager(database);
		}

	}

	static class Ledger {

		@Tool("In")
		@Transactional
		boolean inTransaction() {
			return TransactionSynchronizationManager.isActualTransactionActive();
		}

		@Tool("Out")
		boolean outside() {
			return TransactionSynchronizationManager.isActualTransactionActive();
		}

	}

	interface Checker {

		boolean check();

	}

	static class Hidden {

		@Bean
		Checker checker() {
			return new Checker() {

				@Override
				@Tool("Check")
				@Transactional
				public boolean check() {
					return TransactionSynchronizationManager.isActualTransactionActive();
				}

			};
		}

	}

	interface Remote {

		@Tool("Remote")
		@PostExchange("/chat/completions")
		String remote();

	}

	static class Clients {

		@Bean
		Remote remote() {
			RestClient client = RestClient.create(provider.baseUrl());
			return HttpServiceProxyFactory.builderFor(RestClientAdapter.create(client))
				.build()
				.createClient(Remote.class);
		}

	}

	static class LazyTool {

		private final int number = created.incrementAndGet();

		@Tool("Lazy")
		int lazy() {
			return this.number;
		}

	}

	static class FreshTool {

		private final int number = created.incrementAndGet();

		@Tool("Fresh")
		int fresh() {
			return this.number;
		}

	}

	static class MadeTool {

		private final int number = created.incrementAndGet();

		@Tool("Made")
		int made() {
			return this.number;
		}

	}

	static class Late {

		@Bean
		@Lazy
		LazyTool lazyTool() {
			return new LazyTool();
		}

		@Bean
		@Scope("prototype")
		FreshTool freshTool() {
			return new FreshTool();
		}

		@Bean
		FactoryBean<MadeTool> madeTool() {
			return new FactoryBean<>() {

				@Override
				public MadeTool getObject() {
					return new MadeTool();
				}

				@Override
				public Class<?> getObjectType() {
					return MadeTool.class;
				}

			};
		}

	}

	static class Scoped {

		@Bean
		@Scope(value = "request", proxyMode = ScopedProxyMode.TARGET_CLASS)
		FreshTool freshTool() {
			return new FreshTool();
		}

		@Bean
		@Scope("request")
		LazyTool lazyTool() {
			return new LazyTool();
		}

	}

	static class Delegator {

		private final ChatOrchestrator orchestrator;

		Delegator(ChatOrchestrator orchestrator) {
			this.orchestrator = orchestrator;
		}

		@Tool("Delegate")
		String delegate() {
			return this.orchestrator.ask("Deeper");
		}

	}

	static class Twin {

		@Tool(name = "greet")
		void other() {
		}

	}

	static class BadName {

		@Tool(name = "not valid!")
		void tool() {
		}

	}

	static class Private {

		@Tool
		private void tool() {
		}

	}

	@Transactional
	static class Final {

		@Tool
		final void tool() {
		}

		public void other() {
		}

	}

	@Transactional
	static class OffInterface implements Checker {

		@Tool
		public void tool() {
		}

		@Override
		public boolean check() {
			return true;
		}

	}

	static class Mute {

		@Tool
		void mute() {
		}

	}

}
