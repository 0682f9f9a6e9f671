package dev.toolcall.autoconfigure;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.time.Duration;
import java.util.List;

import dev.toolcall.model.ChatModel;
import dev.toolcall.model.Message;
import dev.toolcall.model.ModelEvent;
import dev.toolcall.model.ModelReply;
import dev.toolcall.model.Usage;
import dev.toolcall.web.ChatRequestCustomizer;
import dev.toolcall.test.ScriptedModel;
import dev.toolcall.tool.Tool;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import reactor.core.publisher.Flux;

import org.springframework.boot.autoconfigure.AutoConfigurations;
import org.springframework.boot.context.properties.source.InvalidConfigurationPropertyValueException;
import org.springframework.boot.test.context.runner.ReactiveWebApplicationContextRunner;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.context.ApplicationContext;
import org.springframework.http.MediaType;
import org.springframework.security.access.AccessDeniedException;
import org.springframework.security.web.server.WebFilterChainProxy;
import org.springframework.test.web.reactive.server.WebTestClient;
import org.springframework.web.reactive.function.server.RouterFunction;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

@ExtendWith(OutputCaptureExtension.class)
class WebChatAutoConfigurationTests {

	private static final String PATH = "toolcall.web.path=/chat";

	private final ReactiveWebApplicationContextRunner bare = new ReactiveWebApplicationContextRunner()
		.withConfiguration(AutoConfigurations.of(ToolcallAutoConfiguration.class, WebChatAutoConfiguration.class));

	private final ReactiveWebApplicationContextRunner runner = this.bare.withBean(ChatModel.class,
			() -> (request) -> Flux.just(new ModelEvent.ReasoningDelta("Musing"),
					new ModelEvent.Finished(ModelReply.of(Message.assistant("Hello"), Usage.NONE))));

	@Test
	void withNoPathThereIsNoEndpoint() {
		this.runner.withPropertyValues("toolcall.web.tools=orders")
			.run((context) -> assertThat(context).doesNotHaveBean(RouterFunction.class)
				.doesNotHaveBean(WebChatProperties.class));
	}

	@Test
	void warnsOnlyWithoutAFilterChain(CapturedOutput output) {
		this.runner.withPropertyValues(PATH)
			.withBean(WebFilterChainProxy.class, WebFilterChainProxy::new)
			.run((context) -> assertThat(output).doesNotContain("anyone who can reach"));
		this.runner.withPropertyValues(PATH, "toolcall.web.tools=ordres")
			.run((context) -> assertThat(output).contains("anyone who can reach the port can spend",
					"no tool or group by [ordres]"));
	}

	@Test
	void withNobodySignedInAConversationIsFoundByItsIdAndNeverListed() {
		this.runner.withPropertyValues(PATH).run((context) -> {
			assertThat(body(ask(context))).containsSubsequence("Musing", "Hello");
			assertThat(body(client(context).get().uri("/chat/c1").exchange())).contains("Hello");
			assertThat(body(client(context).get().uri("/chat").exchange())).isEqualTo("{\"items\":[],\"next\":null}");
		});
	}

	@Test
	void fileThatTheStoreHasLetGoComesBackAsItsName() {
		this.runner.withPropertyValues(PATH, "toolcall.conversations.memory.max-media-size=1KB").run((context) -> {
			for (String id : List.of("c1", "c2")) {
				body(post(context, id, """
						{"type": "file", "filename": "a.txt", "url": "data:text/plain;base64,%s"}"""
					.formatted("YWFh".repeat(180))));
			}
			assertThat(body(client(context).get().uri("/chat/c1").exchange())).contains("data-omitted-file", "a.txt")
				.doesNotContain("YWFh");
		});
	}

	@Test
	void messageMayHaveAHundredFiles() {
		String file = "{\"type\": \"file\", \"url\": \"data:text/plain;base64,YWFh\"}";
		this.runner.withPropertyValues(PATH).run((context) -> {
			assertThat(body(post(context, "c1", (file + ",").repeat(99) + file))).contains("Hello");
			post(context, "c2", (file + ",").repeat(100) + file).expectStatus().isEqualTo(413);
		});
	}

	@Test
	void callThatIsNotDecidedInTimeIsDeniedAndItsRunCanBeContinued() {
		ScriptedModel model = ScriptedModel.create().callTool("refund", "{}").answer("Too late.");
		this.bare.withPropertyValues(PATH, "toolcall.conversations.approval-expiry=100ms")
			.withBean(ScriptedModel.class, () -> model)
			.withBean(Till.class)
			.run((context) -> {
				body(ask(context));
				await().untilAsserted(() -> assertThat(body(client(context).get().uri("/chat/c1").exchange()))
					.contains("output-denied", "\"unfinished\":true"));
				assertThat(body(ask(context))).containsSubsequence("tool-output-denied", "\"stop\"");
				assertThat(model.toolResults()).singleElement().asString().contains("not approved in time");
			});
	}

	@Test
	void propertyHidesDetails() {
		this.runner.withPropertyValues(PATH, "toolcall.web.hide-details=true")
			.run((context) -> assertThat(body(ask(context))).contains("Hello").doesNotContain("Musing"));
	}

	@Test
	void customizerMayAddNoMessage(CapturedOutput output) {
		this.runner.withPropertyValues(PATH)
			.withBean(ChatRequestCustomizer.class, () -> (request, http) -> request.user("More"))
			.run((context) -> ask(context).expectStatus().isEqualTo(500));
		assertThat(output).contains("must have no messages");
	}

	@Test
	void customizerCanDenyAccess() {
		this.runner.withPropertyValues(PATH).withBean(ChatRequestCustomizer.class, () -> (request, http) -> {
			throw new AccessDeniedException("No");
		}).run((context) -> ask(context).expectStatus().isForbidden());
	}

	@ParameterizedTest
	@ValueSource(strings = { "toolcall.timeout=300ms", "toolcall.http.read-timeout=300ms" })
	void silentProviderIsAGatewayTimeOut(String limit) throws IOException {
		try (ServerSocket silent = new ServerSocket(0, 5, InetAddress.getByName("127.0.0.1"))) {
			this.bare.withConfiguration(AutoConfigurations.of(ToolcallModelAutoConfiguration.class))
				.withPropertyValues(PATH, limit, "toolcall.http.max-retries=0", "toolcall.model=m",
						"toolcall.base-url=http://127.0.0.1:" + silent.getLocalPort())
				.run((context) -> ask(context).expectStatus().isEqualTo(504));
		}
	}

	@ParameterizedTest
	@ValueSource(strings = { "path=chat", "path=/", "path=/{any}", "max-request-size=0" })
	void wrongValueStopsStartUp(String setting) {
		this.runner.withPropertyValues(PATH, "toolcall.web." + setting)
			.run((context) -> assertThat(context).getFailure()
				.rootCause()
				.isInstanceOf(InvalidConfigurationPropertyValueException.class));
	}

	private static WebTestClient.ResponseSpec ask(ApplicationContext context) {
		return post(context, "c1", "{\"type\": \"text\", \"text\": \"Hi\"}");
	}

	private static WebTestClient.ResponseSpec post(ApplicationContext context, String id, String part) {
		return client(context).post()
			.uri("/chat")
			.contentType(MediaType.APPLICATION_JSON)
			.bodyValue("""
					{"id": "%s", "messages": [{"id": "m1", "role": "user", "parts": [%s]}]}""".formatted(id, part))
			.exchange();
	}

	private static WebTestClient client(ApplicationContext context) {
		return WebTestClient.bindToRouterFunction(context.getBean(RouterFunction.class))
			.configureClient()
			.responseTimeout(Duration.ofSeconds(30))
			.build();
	}

	private static String body(WebTestClient.ResponseSpec response) {
		return response.expectBody(String.class).returnResult().getResponseBody();
	}

	static class Till {

		@Tool(description = "Refund an order", approval = true)
		String refund() {
			return "Refunded";
		}

	}

}
