package dev.toolcall.autoconfigure;

import dev.toolcall.test.ScriptedModel;
import dev.toolcall.tool.Tool;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

import org.springframework.boot.autoconfigure.AutoConfigurations;
import org.springframework.boot.test.context.FilteredClassLoader;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.boot.test.context.runner.ReactiveWebApplicationContextRunner;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.http.MediaType;
import org.springframework.security.web.server.WebFilterChainProxy;
import org.springframework.test.web.reactive.server.WebTestClient;
import org.springframework.web.reactive.function.server.RouterFunction;

import static org.assertj.core.api.Assertions.assertThat;

@ExtendWith(OutputCaptureExtension.class)
class McpServerAutoConfigurationTests {

	private static final AutoConfigurations CONFIGURATIONS = AutoConfigurations.of(ToolcallAutoConfiguration.class,
			McpServerAutoConfiguration.class);

	private static final String SERVE = "toolcall.mcp.serve.tools=hello";

	private final ReactiveWebApplicationContextRunner runner = new ReactiveWebApplicationContextRunner()
		.withConfiguration(CONFIGURATIONS)
		.withBean(ScriptedModel.class, ScriptedModel::create)
		.withBean(Greeter.class);

	@Test
	void withNoToolsNamedThereIsNoEndpoint() {
		this.runner.run((context) -> assertThat(context).doesNotHaveBean(RouterFunction.class));
		this.runner.withPropertyValues("toolcall.mcp.serve.tools=", "toolcall.mcp.serve.path=/x")
			.run((context) -> assertThat(context).doesNotHaveBean(RouterFunction.class));
	}

	@Test
	void servesAtItsPathWithNoModelSettingNoSdkAndNoMvc() {
		new ReactiveWebApplicationContextRunner().withConfiguration(CONFIGURATIONS)
			.withConfiguration(AutoConfigurations.of(ToolcallModelAutoConfiguration.class))
			.withBean(Greeter.class)
			.withClassLoader(new FilteredClassLoader("io.modelcontextprotocol", "org.springframework.web.servlet"))
			.withPropertyValues("toolcall.mcp.serve.tools[0]=hello", "toolcall.mcp.serve.path=/api/tools")
			.run((context) -> WebTestClient.bindToRouterFunction(context.getBean(RouterFunction.class))
				.build()
				.post()
				.uri("/api/tools")
				.contentType(MediaType.APPLICATION_JSON)
				.bodyValue("{\"jsonrpc\":\"2.0\",\"id\":1,\"method\":\"tools/call\",\"params\":{\"name\":\"hello\"}}")
				.exchange()
				.expectBody(String.class)
				.value((body) -> assertThat(body).contains("Hello there")));
	}

	@Test
	void warnsOnlyWithoutAFilterChain(CapturedOutput output) {
		this.runner.withPropertyValues(SERVE)
			.withBean(WebFilterChainProxy.class, WebFilterChainProxy::new)
			.run((context) -> assertThat(output).doesNotContain("open to anyone", "names no tool"));
		this.runner.withPropertyValues(SERVE)
			.run((context) -> assertThat(output).contains("open to anyone who can reach the port"));
	}

	@Test
	void warnsOfAnUnknownNameAndOfAMissingServer(CapturedOutput output) {
		new ApplicationContextRunner().withConfiguration(CONFIGURATIONS)
			.withBean(ScriptedModel.class, ScriptedModel::create)
			.withPropertyValues(SERVE)
			.run((context) -> assertThat(output).contains("names no tool or group by [hello]", "has no web server"));
	}

	@ParameterizedTest
	@ValueSource(strings = { "path=mcp", "path=/{any}", "allowed-origins=*", "allowed-origins=https://a.example/",
			"max-request-size=0", "max-request-size=2GB" })
	void wrongValueStopsStartUp(String setting) {
		this.runner.withPropertyValues(SERVE, "toolcall.mcp.serve." + setting)
			.run((context) -> assertThat(context).getFailure()
				.rootCause()
				.hasMessageContaining("toolcall.mcp.serve." + setting.substring(0, setting.indexOf('='))));
	}

	static class Greeter {

		@Tool(description = "Greets")
		String hello() {
			return "Hello there";
		}

	}

}
