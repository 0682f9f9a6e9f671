package dev.toolcall.controller;

import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.time.ZoneId;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;

import dev.toolcall.chat.ChatOrchestrator;
import dev.toolcall.model.ChatModel;
import dev.toolcall.model.ToolDefinition;
import dev.toolcall.support.Apps;
import dev.toolcall.test.ScriptedModel;
import dev.toolcall.tool.Tool;
import dev.toolcall.tool.ToolRegistry;
import dev.toolcall.tool.ToolResult;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpSession;
import jakarta.validation.constraints.NotBlank;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Schedulers;

import org.springframework.beans.factory.annotation.Value;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.boot.jdbc.autoconfigure.DataSourceAutoConfiguration;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Import;
import org.springframework.context.annotation.Primary;
import org.springframework.core.MethodParameter;
import org.springframework.http.HttpEntity;
import org.springframework.http.HttpHeaders;
import org.springframework.mock.web.MockHttpServletRequest;
import org.springframework.validation.BindingResult;
import org.springframework.web.bind.annotation.CookieValue;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.MatrixVariable;
import org.springframework.web.bind.annotation.ModelAttribute;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestAttribute;
import org.springframework.web.bind.annotation.RequestBody;
import org.springframework.web.bind.annotation.RequestHeader;
import org.springframework.web.bind.annotation.RequestParam;
import org.springframework.web.bind.annotation.RestController;
import org.springframework.web.bind.annotation.SessionAttribute;
import org.springframework.web.bind.support.WebDataBinderFactory;
import org.springframework.web.client.RestClient;
import org.springframework.web.context.request.NativeWebRequest;
import org.springframework.web.context.request.RequestContextHolder;
import org.springframework.web.context.request.ServletRequestAttributes;
import org.springframework.web.method.support.HandlerMethodArgumentResolver;
import org.springframework.web.method.support.ModelAndViewContainer;
import org.springframework.web.reactive.BindingContext;
import org.springframework.web.reactive.config.WebFluxConfigurer;
import org.springframework.web.reactive.result.method.SyncHandlerMethodArgumentResolver;
import org.springframework.web.reactive.result.method.annotation.ArgumentResolverConfigurer;
import org.springframework.web.server.ServerWebExchange;
import org.springframework.web.server.WebSession;
import org.springframework.web.servlet.config.annotation.WebMvcConfigurer;

import static org.assertj.core.api.Assertions.assertThat;

class RequestParametersTests {

	private static final String NOT_RUN = "The tool was not run.";

	@ParameterizedTest
	@ValueSource(strings = { "servlet", "reactive" })
	void callersRequestFillsThem(String stack) {
		try (ConfigurableApplicationContext context = new SpringApplicationBuilder(App.class,
				stack.equals("servlet") ? ServletTools.class : ReactiveTools.class)
			.properties("spring.main.web-application-type=" + stack, "server.port=0", "server.address=127.0.0.1",
					"spring.main.banner-mode=off", "toolcall.base-url=http://127.0.0.1:9/v1",
					"server.shutdown=immediate", "spring.reactor.netty.shutdown-quiet-period=0", "shop.limit=7")
			.run()) {
			RestClient client = RestClient.builder()
				.baseUrl("http://127.0.0.1:" + context.getEnvironment().getProperty("local.server.port"))
				.defaultHeader("X-Tenant", "acme")
				.defaultHeader("X-Page", "3")
				.defaultHeader("Accept-Language", "fr")
				.defaultCookie("cart", "c1")
				.build();
			Map<String, String> results = List.of("inherited", "all", "custom", "stack", "missing", "entity", "account")
				.stream()
				.collect(Collectors.toMap((tool) -> tool,
						(tool) -> client.get().uri("/chat/{tool}", tool).retrieve().body(String.class)));
			assertThat(results).containsEntry("inherited", "acme")
				.containsEntry("all", "3 c1 acme acme fr 7 null")
				.containsEntry("custom", "ACME")
				.containsEntry("stack", "acme true");
			assertThat(List.of("missing", "entity", "account"))
				.allSatisfy((tool) -> assertThat(results.get(tool)).contains(NOT_RUN));
			assertThat(context.getBean(ToolRegistry.class).definitions()).flatMap(RequestParametersTests::names)
				.containsExactlyInAnyOrder("id", "language", "note", "plain", "form", "zone");
		}
	}

	@Test
	void withNoRequestOnlyThoseRunThatNeedNone() {
		Apps.with(ScriptedModel.create()).withBean(Orders.class).run((context) -> {
			ToolRegistry registry = context.getBean(ToolRegistry.class);
			assertThat(registry.invoke("optional", "{}").content()).isEqualTo("5 null Optional.empty");
			assertThat(registry.invoke("inherited", "{}").content()).contains(NOT_RUN);
			assertThat(registry.invoke("inherited", "{\"tenant\":\"other\"}").success()).isFalse();
		});
	}

	@Test
	void registryWithNoApplicationKeepsThemFromTheModelToo() {
		ToolRegistry registry = ToolRegistry.create();
		registry.registerPublicMethods(new Orders(), "inherited");
		assertThat(names(registry.definitions().get(0))).isEmpty();
		assertThat(registry.invoke("inherited", "{}").content()).contains(NOT_RUN);
		MockHttpServletRequest request = new MockHttpServletRequest();
		request.addHeader("X-Tenant", "acme");
		RequestContextHolder.setRequestAttributes(new ServletRequestAttributes(request));
		try {
			assertThat(registry.invoke("inherited", "{}").content()).isEqualTo("acme");
		}
		finally {
			RequestContextHolder.resetRequestAttributes();
		}
	}

	@Test
	void headerOfAnOutgoingRequestIsTheModels() {
		ToolRegistry registry = ToolRegistry.create();
		registry.registerAnnotated((Api) (tenant) -> tenant);
		assertThat(registry.invoke("inherited", "{\"tenant\":\"acme\"}").content()).isEqualTo("acme");
	}

	private static List<String> names(ToolDefinition tool) {
		return List.copyOf(tool.parameters().path("properties").propertyNames());
	}

	@EnableAutoConfiguration(exclude = DataSourceAutoConfiguration.class)
	@Import({ Chat.class, Orders.class })
	static class App {

		@Bean
		ScriptedModel script() {
			return ScriptedModel.create();
		}

		/** Answers on another thread, as a provider does. */
		@Bean
		@Primary
		ChatModel model(ScriptedModel script) {
			return (request) -> script.exchange(request).publishOn(Schedulers.parallel());
		}

	}

	@RestController
	record Chat(ChatOrchestrator orchestrator, ScriptedModel script) {

		@GetMapping("/chat/{tool}")
		Mono<String> chat(@PathVariable String tool) {
			this.script.callTool(tool, "{}").answer("Done");
			return this.orchestrator.request()
				.user("Go")
				.callAsync()
				.map((result) -> result.toolResults().get(0))
				.map(ToolResult::content);
		}

	}

	@Retention(RetentionPolicy.RUNTIME)
	@interface Tenant {

	}

	record Account(String name) {
	}

	record Form(String text) {
	}

	interface Api {

		@Tool("Inherited")
		@GetMapping("/inherited")
		String inherited(@RequestHeader("X-Tenant") String tenant);

	}

	@RestController
	static class Orders implements Api {

		@Override
		public String inherited(String tenant) {
			return tenant;
		}

		@Tool("All")
		@GetMapping("/all")
		String all(@RequestHeader("X-Page") int page, @CookieValue @NotBlank String cart, HttpHeaders headers,
				@RequestHeader HttpHeaders annotated, Locale locale, @Value("${shop.limit}") int limit,
				@MatrixVariable(required = false) String colour) {
			return "%d %s %s %s %s %d %s".formatted(page, cart, headers.getFirst("X-Tenant"),
					annotated.getFirst("X-Tenant"), locale, limit, colour);
		}

		@Tool("Custom")
		@GetMapping("/custom")
		String custom(@Tenant String tenant) {
			return tenant;
		}

		@Tool("Missing")
		@GetMapping("/missing")
		void missing(@SessionAttribute String customer) {
		}

		@Tool("Optional")
		@GetMapping("/optional")
		String optional(@RequestHeader(defaultValue = "5") int size, @RequestAttribute(required = false) String trace,
				@CookieValue Optional<String> theme) {
			return size + " " + trace + " " + theme;
		}

		@Tool("Entity")
		@PostMapping("/entity")
		void entity(HttpEntity<String> entity) {
		}

		@ModelAttribute
		Account current() {
			return new Account("ann");
		}

		@Tool("Account")
		@GetMapping("/account")
		void account(@ModelAttribute Account account) {
		}

		@Tool("Arguments")
		@PostMapping("/arguments/{id}")
		void arguments(@PathVariable String id, @RequestParam Locale language, @RequestBody String note, String plain,
				@ModelAttribute Form form, BindingResult errors) {
		}

		@Tool("Handles no request")
		void time(ZoneId zone) {
		}

	}

	@RestController
	static class ServletTools implements WebMvcConfigurer, HandlerMethodArgumentResolver {

		@Tool("Stack")
		String stack(HttpServletRequest request, HttpSession session) {
			return request.getHeader("X-Tenant") + " " + session.isNew();
		}

		@Override
		public void addArgumentResolvers(List<HandlerMethodArgumentResolver> resolvers) {
			resolvers.add(this);
		}

		@Override
		public boolean supportsParameter(MethodParameter parameter) {
			return parameter.hasParameterAnnotation(Tenant.class);
		}

		@Override
		public Object resolveArgument(MethodParameter parameter, ModelAndViewContainer model, NativeWebRequest request,
				WebDataBinderFactory binders) {
			return request.getHeader("X-Tenant").toUpperCase(Locale.ROOT);
		}

	}

	@RestController
	static class ReactiveTools implements WebFluxConfigurer, SyncHandlerMethodArgumentResolver {

		@Tool("Stack")
		String stack(ServerWebExchange exchange, WebSession session) {
			return exchange.getRequest().getHeaders().getFirst("X-Tenant") + " " + !session.isStarted();
		}

		@Override
		public void configureArgumentResolvers(ArgumentResolverConfigurer resolvers) {
			resolvers.addCustomResolver(this);
		}

		@Override
		public boolean supportsParameter(MethodParameter parameter) {
			return parameter.hasParameterAnnotation(Tenant.class);
		}

		@Override
		public Object resolveArgumentValue(MethodParameter parameter, BindingContext binding,
				ServerWebExchange exchange) {
			return exchange.getRequest().getHeaders().getFirst("X-Tenant").toUpperCase(Locale.ROOT);
		}

	}

}
