package dev.toolcall.autoconfigure;

import java.util.stream.Stream;

import dev.toolcall.test.ScriptedModel;
import dev.toolcall.tool.ToolRegistry;
import dev.toolcall.tool.ToolSet;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

import org.springframework.boot.autoconfigure.AutoConfigurations;
import org.springframework.boot.test.context.FilteredClassLoader;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;

import static org.assertj.core.api.Assertions.assertThat;

class McpAutoConfigurationTests {

	private static final String SERVER = "toolcall.mcp.servers.crm.command=no-such-program";

	private final ApplicationContextRunner runner = new ApplicationContextRunner()
		.withConfiguration(AutoConfigurations.of(ToolcallAutoConfiguration.class, McpAutoConfiguration.class))
		.withBean(ScriptedModel.class, ScriptedModel::create);

	@Test
	void withoutServersNeedsNoSdkAndAddsNothing() {
		this.runner.withClassLoader(new FilteredClassLoader("io.modelcontextprotocol"))
			.run((context) -> assertThat(context).hasSingleBean(ToolRegistry.class).doesNotHaveBean(ToolSet.class));
	}

	@ParameterizedTest
	@ValueSource(strings = { "io.modelcontextprotocol", "io.modelcontextprotocol.json.jackson3" })
	void serverWithoutTheSdkNamesTheDependency(String hidden) {
		this.runner.withClassLoader(new FilteredClassLoader(hidden))
			.withPropertyValues(SERVER)
			.run((context) -> assertThat(context).getFailure()
				.hasMessageContaining("io.modelcontextprotocol.sdk:mcp-json-jackson3"));
	}

	@Test
	void serverThatIsSwitchedOffIsNeitherCheckedNorStarted() {
		this.runner.withClassLoader(new FilteredClassLoader("io.modelcontextprotocol"))
			.withPropertyValues("toolcall.mcp.servers.crm.enabled=false")
			.run((context) -> {
				assertThat(context.getBean(ToolRegistry.class).definitions()).isEmpty();
				assertThat(context.getBeanProvider(ToolSet.class).stream()).isEmpty();
			});
	}

	@Test
	@ExtendWith(OutputCaptureExtension.class)
	void misspelledSafeguardIsReportedWithoutItsValue(CapturedOutput output) {
		this.runner
			.withPropertyValues(SERVER, "toolcall.mcp.servers.crm.allowed-tool=s3cret",
					"toolcall.mcp.servers.crm.allowedTools[0]=read", "toolcall.mcp.servers.crm.env.API_KEY=s3cret",
					"toolcall.tools.overrides.crm_write.aproval=true", "toolcall.tools.overrides[crm_read].timeout=1s",
					"toolcall.tools.overrides.crm_listAll.enabled=false")
			.run((context) -> assertThat(output.getAll().lines().filter((line) -> line.contains("is not a setting")))
				.satisfiesExactlyInAnyOrder((line) -> assertThat(line).contains(".aproval", "approval"),
						(line) -> assertThat(line).contains("crm.allowed-tool ", "allowed-tools")
							.doesNotContain("s3cret")));
	}

	@Test
	void isOffWithTheLibrary() {
		this.runner.withPropertyValues(SERVER, "toolcall.enabled=false")
			.run((context) -> assertThat(context).doesNotHaveBean(ToolSet.class));
	}

	@ParameterizedTest
	@CsvSource(delimiter = '|', textBlock = """
			servers.a.command      | servers.a.args=x
			servers.a.url          | servers.a.command=x;servers.a.url=http://127.0.0.1/?key=s3cret
			servers.a.url          | servers.a.url=localhost:80/s3cret
			servers.a.url          | servers.a.url=http://127.0.0.1/a b?key=s3cret
			servers.a.url          | servers.a.url=http://me:s3cret@127.0.0.1/
			servers.a.url          | servers.a.url=http://127.0.0.1/;servers.a.env.KEY=s3cret
			servers.a.headers      | servers.a.command=x;servers.a.headers.Key=s3cret
			servers.a.headers.Host | servers.a.url=http://127.0.0.1/;servers.a.headers.Host=s3cret
			initial-wait           | servers.a.command=x;initial-wait=-1s
			connect-timeout        | servers.a.command=x;connect-timeout=0s
			ping-interval          | servers.a.command=x;ping-interval=0s
			""")
	void wrongValueStopsStartUpAndNamesThePropertyButNoSecret(String property, String values) {
		this.runner.withPropertyValues(Stream.of(values.split(";")).map("toolcall.mcp."::concat).toArray(String[]::new))
			.run((context) -> assertThat(context).getFailure()
				.rootCause()
				.hasMessageContaining("toolcall.mcp." + property)
				.hasMessageNotContaining("s3cret"));
	}

}
