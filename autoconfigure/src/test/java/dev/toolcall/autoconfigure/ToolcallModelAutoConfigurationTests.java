package dev.toolcall.autoconfigure;

import java.io.IOException;
import java.net.InetAddress;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.security.KeyStore;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SSLContext;

import dev.toolcall.bridge.OpenAiBridge;
import dev.toolcall.chat.ChatOrchestrator;
import dev.toolcall.chat.ChatRequest;
import dev.toolcall.model.ChatModel;
import dev.toolcall.model.ModelInfo;
import dev.toolcall.model.http.BearerTokenSupplier;
import dev.toolcall.model.http.HttpChatModel;
import dev.toolcall.model.http.Protocol;
import dev.toolcall.model.http.Provider;
import dev.toolcall.model.http.WireTest;
import dev.toolcall.model.wire.Json;
import dev.toolcall.tool.Tool;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import reactor.core.publisher.Flux;
import reactor.netty.http.client.HttpClient;
import reactor.netty.transport.ProxyProvider;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

import org.springframework.beans.factory.support.AbstractBeanDefinition;
import org.springframework.boot.autoconfigure.AutoConfigurations;
import org.springframework.boot.autoconfigure.ssl.SslAutoConfiguration;
import org.springframework.boot.env.YamlPropertySourceLoader;
import org.springframework.boot.http.client.autoconfigure.HttpClientAutoConfiguration;
import org.springframework.boot.http.client.autoconfigure.reactive.ClientHttpConnectorBuilderCustomizer;
import org.springframework.boot.http.client.autoconfigure.reactive.ReactiveHttpClientAutoConfiguration;
import org.springframework.boot.http.client.reactive.ReactorClientHttpConnectorBuilder;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.boot.webclient.WebClientCustomizer;
import org.springframework.boot.webclient.autoconfigure.WebClientAutoConfiguration;
import org.springframework.core.env.PropertySource;
import org.springframework.core.env.SystemEnvironmentPropertySource;
import org.springframework.core.io.ByteArrayResource;
import org.springframework.http.client.ReactorResourceFactory;
import org.springframework.http.client.reactive.ClientHttpConnector;
import org.springframework.http.client.reactive.ReactorClientHttpConnector;

import static org.assertj.core.api.Assertions.assertThat;

class ToolcallModelAutoConfigurationTests extends WireTest {

	private final ApplicationContextRunner bare = new ApplicationContextRunner()
		.withConfiguration(AutoConfigurations.of(ToolcallModelAutoConfiguration.class, ToolcallAutoConfiguration.class,
				ToolcallBridgeAutoConfiguration.class, WebClientAutoConfiguration.class, SslAutoConfiguration.class,
				HttpClientAutoConfiguration.class, ReactiveHttpClientAutoConfiguration.class))
		.withBean(ReactorResourceFactory.class, () -> {
			// Otherwise each context takes two seconds to close. With no quiet period at
			// all, a loop that is stopped amid its tasks leaves its connections open.
			ReactorResourceFactory resources = new ReactorResourceFactory();
			resources.setUseGlobalResources(false);
			resources.setShutdownQuietPeriod(Duration.ofMillis(100));
			return resources;
		});

	private final ApplicationContextRunner runner = this.bare
		.withPropertyValues("toolcall.base-url=" + this.provider.url(), "toolcall.model=m");

	@BeforeEach
	void script() {
		this.provider.answer(answer(Protocol.CHAT_COMPLETIONS, "Hi"));
	}

	private Provider.Request sentBy(ApplicationContextRunner runner) {
		runner.run((context) -> assertThat(context.getBean(ChatOrchestrator.class).ask("Hello")).isEqualTo("Hi"));
		return this.provider.last();
	}

	private ApplicationContextRunner with(PropertySource<?> source) {
		return this.runner.withInitializer((context) -> context.getEnvironment().getPropertySources().addLast(source));
	}

	@Test
	void applicationWithNoSettingsStarts() {
		this.bare.run((context) -> {
			assertThat(context).hasSingleBean(OpenAiBridge.class);
			assertThat(context.getBean(ChatModel.class).info())
				.isEqualTo(new ModelInfo("openai", "gpt-5.6-luna", "api.openai.com"));
		});
	}

	@Test
	void backsOffWhenDisabledOrReplaced() {
		this.runner.withPropertyValues("toolcall.enabled=false")
			.run((context) -> assertThat(context).doesNotHaveBean(ChatModel.class).doesNotHaveBean(OpenAiBridge.class));
		this.runner.withBean(ChatModel.class, () -> (request) -> Flux.empty())
			.run((context) -> assertThat(context).doesNotHaveBean(HttpChatModel.class));
	}

	@Test
	void secondModelThatIsNoDefaultCandidateLeavesTheFirstInPlace() {
		sentBy(this.runner.withBean("second", ChatModel.class, () -> (request) -> Flux.empty(),
				(definition) -> ((AbstractBeanDefinition) definition).setDefaultCandidate(false)));
		assertThat(this.provider.requests()).hasSize(1);
	}

	@Test
	void headersCustomizersAndTokenApply() {
		Provider.Request sent = sentBy(this.runner.withPropertyValues("toolcall.headers.X-Title=Shop")
			.withBean(BearerTokenSupplier.class, () -> () -> "fresh")
			.withBean(WebClientCustomizer.class, () -> (builder) -> builder.defaultHeader("X-Trace", "1")));
		assertThat(sent.headers()).containsEntry("X-Title", "Shop")
			.containsEntry("X-Trace", "1")
			.containsEntry("Authorization", "Bearer fresh");
	}

	@Test
	void optionsFromPropertiesGetTheTypeThatWasMeant() {
		this.checkSchema = false;
		JsonNode sent = sentBy(this.runner.withPropertyValues(Stream
			.of("temperature=0.20", "max-tokens=5", "store=true", "stop[0]=1", "stop[1]=END", "user=42", "code=007",
					"logit_bias.50256=-100", "extra.topK=3", "extra.list[0].a_b=x", "quoted=\"1\"", "raw={\"a\":[]}")
			.map("toolcall.options."::concat)
			.toArray(String[]::new))).json();
		assertThat(((ObjectNode) sent).remove(List.of("model", "messages"))).isEqualTo(Json.parse("""
				{"temperature":0.20,"max_tokens":5,"store":true,"stop":["1","END"],"user":"42","code":"007",
				"logit_bias":{"50256":-100},"extra":{"topK":3,"list":[{"a_b":"x"}]},"quoted":"1","raw":{"a":[]}}"""));
	}

	@Test
	void optionsFromYamlKeepTheirTypesAndAHigherSourceReplacesAList() throws IOException {
		String yaml = """
				toolcall.options:
				  top_p: 0.5
				  version: "1.0"
				  seed: ${NO_SUCH_SEED:7}
				  stop: [a, b]
				  logit_bias: {50256: -100}
				  nested: {enable_thinking: false}
				""";
		JsonNode sent = sentBy(with(new YamlPropertySourceLoader()
			.load("settings", new ByteArrayResource(yaml.getBytes(StandardCharsets.UTF_8)))
			.get(0)).withPropertyValues("toolcall.options.stop[0]=c")).json();
		assertThat(((ObjectNode) sent).remove(List.of("model", "messages"))).isEqualTo(Json
			.parse("""
					{"top_p":0.5,"version":"1.0","seed":7,"stop":["c"],"logit_bias":{"50256":-100},"nested":{"enable_thinking":false}}"""));
	}

	@Test
	void anEmptyNestedOptionIsLeftOutAndNeverSentAsNull() throws IOException {
		String yaml = """
				toolcall.options:
				  stop: [a, ""]
				  provider: {order: [x], ignore: []}
				""";
		JsonNode sent = sentBy(with(new YamlPropertySourceLoader()
			.load("settings", new ByteArrayResource(yaml.getBytes(StandardCharsets.UTF_8)))
			.get(0))).json();
		assertThat(((ObjectNode) sent).retain("stop", "provider")).isEqualTo(Json.parse("""
				{"stop":["a",""],"provider":{"order":["x"]}}"""));
	}

	@Test
	void optionsFromEnvironmentVariablesAreSnakeCase() {
		assertThat(sentBy(with(new SystemEnvironmentPropertySource("test-systemEnvironment",
				Map.of("TOOLCALL_OPTIONS_MAX_COMPLETION_TOKENS", "50"))))
			.body()).contains("\"max_completion_tokens\":50");
	}

	@ParameterizedTest
	@ValueSource(strings = { "base-url=localhost:11434", "base-url=http://me:hunter2@localhost", "base-url=http://a b",
			"model=", "protocol=grpc", "api-key=hunter2é", "headers.X-Key=hunter2é", "http.read-timeout=0s",
			"http.connect-timeout=-1s", "http.max-retries=-1", "http.max-connections=0", "http.max-response-size=0",
			"tools.strict=maybe", "options.stream=true", "options.n=2" })
	void wrongValueStopsStartUpAndNamesItsProperty(String setting) {
		this.runner.withPropertyValues("toolcall." + setting).run((context) -> {
			assertThat(context).getFailure().hasStackTraceContaining("toolcall." + setting.split("=")[0]);
			assertThat(context).getFailure().hasMessageNotContaining("hunter2");
		});
	}

	@Test
	void toolThatCannotBeStrictStopsStartUpWhenAllMustBe() {
		this.runner.withPropertyValues("toolcall.tools.strict=true")
			.withBean(Tagger.class)
			.run((context) -> assertThat(context).getFailure().hasMessageContaining("Tool 'tag' cannot be strict"));
	}

	@Test
	void modelUsesItsOwnPool() {
		this.runner.withPropertyValues("toolcall.http.max-connections=1").run((context) -> {
			ChatRequest request = context.getBean(ChatOrchestrator.class).request().user("Hello");
			Flux.range(0, 20).flatMap((i) -> request.callAsync()).blockLast(Duration.ofSeconds(20));
			assertThat(this.provider.acceptedConnections()).isOne();
		});
	}

	@ParameterizedTest
	@ValueSource(strings = { "connector builder", "customizer", "connector bean" })
	void applicationsProxyApplies(String way) {
		// The provider plays the proxy too: it opens the tunnel, and answers within it.
		this.provider.answer((out) -> {
			this.provider.requests().clear();
			out.raw("HTTP/1.1 200 OK\r\n\r\n");
		}, answer(Protocol.CHAT_COMPLETIONS, "Hi"));
		UnaryOperator<HttpClient> proxied = (client) -> client
			.proxy((proxy) -> proxy.type(ProxyProvider.Proxy.HTTP).host("127.0.0.1").port(this.provider.port()));
		ClientHttpConnector own = new ReactorClientHttpConnector(proxied.apply(HttpClient.newConnection()));
		ClientHttpConnectorBuilderCustomizer<ReactorClientHttpConnectorBuilder> customizer = (builder) -> builder
			.withHttpClientCustomizer(proxied);
		assertThat(sentBy(switch (way) {
			case "connector builder" ->
				this.runner.withBean(ClientHttpConnectorBuilderCustomizer.class, () -> customizer);
			case "customizer" ->
				this.runner.withBean(WebClientCustomizer.class, () -> (builder) -> builder.clientConnector(own));
			default -> this.runner.withBean(ClientHttpConnector.class, () -> own);
		}).target()).isEqualTo("/v1/chat/completions");
	}

	@ParameterizedTest
	@ValueSource(booleans = { false, true })
	void plainUrlGoesToTheHttpProxyAndNeverToTheHttpsOne(boolean hasHttpProxy) throws IOException {
		try (Provider secure = new Provider(); Provider plain = new Provider()) {
			plain.answer((out) -> out.raw("HTTP/1.1 200 OK\r\n\r\n"), answer(Protocol.CHAT_COMPLETIONS, "Proxied"));
			secure.answer(Provider.status(403, ""));
			this.provider.answer(answer(Protocol.CHAT_COMPLETIONS, "Direct"));
			this.runner
				.withSystemProperties("https.proxyHost=127.0.0.1", "https.proxyPort=" + secure.port(),
						"http.nonProxyHosts=none.test")
				.withSystemProperties(hasHttpProxy
						? new String[] { "http.proxyHost=127.0.0.1", "http.proxyPort=" + plain.port() } : new String[0])
				.run((context) -> assertThat(ask(context.getBean(ChatModel.class), QUESTION).message().text())
					.isEqualTo(hasHttpProxy ? "Proxied" : "Direct"));
			assertThat(secure.acceptedConnections()).isZero();
		}
	}

	@Test
	void secureUrlGoesToTheHttpsProxy() {
		this.provider.answer(Provider.status(403, ""));
		this.runner
			.withSystemProperties("https.proxyHost=127.0.0.1", "https.proxyPort=" + this.provider.port(),
					"http.nonProxyHosts=none.test")
			.withPropertyValues("toolcall.base-url=https://127.0.0.1:" + this.provider.port(),
					"toolcall.http.max-retries=0")
			.run((context) -> failure(context.getBean(ChatModel.class), false));
		assertThat(this.provider.requests().remove(0).target()).isEqualTo("127.0.0.1:" + this.provider.port());
	}

	@Test
	void jdkConnectorWorksAndOffersNoUpgrade() throws IOException {
		assertThat(sentBy(this.runner.withPropertyValues("spring.http.clients.reactive.connector=jdk")).headers())
			.doesNotContainKey("Upgrade")
			.hasEntrySatisfying("User-Agent", (agent) -> assertThat(agent).startsWith("Java"));
		this.provider.close();
	}

	@Test
	void applicationsSslBundleApplies(@TempDir Path folder) throws Exception {
		Path store = folder.resolve("store.p12");
		new ProcessBuilder(Path.of(System.getProperty("java.home"), "bin", "keytool").toString(), "-genkeypair",
				"-keyalg", "EC", "-dname", "CN=test", "-ext", "san=ip:127.0.0.1", "-storepass", "password", "-keystore",
				store.toString())
			.start()
			.waitFor();
		KeyManagerFactory keys = KeyManagerFactory.getInstance(KeyManagerFactory.getDefaultAlgorithm());
		keys.init(KeyStore.getInstance(store.toFile(), "password".toCharArray()), "password".toCharArray());
		SSLContext tls = SSLContext.getInstance("TLS");
		tls.init(keys.getKeyManagers(), null, null);
		try (Provider secure = new Provider(
				tls.getServerSocketFactory().createServerSocket(0, 10, InetAddress.getLoopbackAddress()))) {
			secure.answer(answer(Protocol.CHAT_COMPLETIONS, "Hi"));
			ApplicationContextRunner https = this.runner
				.withPropertyValues("toolcall.base-url=" + secure.url().replace("http:", "https:"));
			https.run((context) -> assertThat(failure(context.getBean(ChatModel.class), false))
				.hasMessageContaining("certif"));
			assertThat(secure.acceptedConnections()).isOne();
			https
				.withPropertyValues("spring.http.clients.ssl.bundle=own",
						"spring.ssl.bundle.jks.own.truststore.location=file:" + store,
						"spring.ssl.bundle.jks.own.truststore.password=password")
				.run((context) -> assertThat(context.getBean(ChatOrchestrator.class).ask("Hello")).isEqualTo("Hi"));
		}
	}

	static class Tagger {

		@Tool("Set tags.")
		void tag(Map<String, String> tags) {
		}

	}

}
