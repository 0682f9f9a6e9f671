package dev.toolcall.autoconfigure;

import java.sql.SQLException;

import javax.sql.DataSource;

import dev.toolcall.chat.ChatOrchestrator;
import dev.toolcall.support.Apps;
import dev.toolcall.support.MockProvider;
import dev.toolcall.tool.Tool;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

import org.springframework.boot.ApplicationRunner;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.WebApplicationType;
import org.springframework.boot.autoconfigure.ImportAutoConfiguration;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.boot.test.context.FilteredClassLoader;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.context.annotation.Bean;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatException;
import static org.mockito.BDDMockito.given;
import static org.mockito.Mockito.RETURNS_DEEP_STUBS;
import static org.mockito.Mockito.mock;

/**
 * What a user reads when the application does not start.
 */
@ExtendWith(OutputCaptureExtension.class)
class FailureAnalyzerTests {

	@RegisterExtension
	static final MockProvider provider = new MockProvider();

	@Test
	void aWrongToolIsNamedWithItsWayOut(CapturedOutput output) {
		assertThat(report(output, WrongTool.class)).contains("Tool 'refund'", "Make it package-private or public",
				"Correct the tool");
	}

	@ParameterizedTest
	@CsvSource(delimiter = '|', quoteCharacter = '"', textBlock = """
			toolcall.max-turns=0                 | toolcall.max-turns cannot be '0'. It must be at least 1.
			toolcall.tools.timeout=0s            | It must be a positive time
			toolcall.tools.search.max-results=0  | It must be from 1
			toolcall.conversations.store=jdbc    | Add spring-boot-starter-jdbc
			toolcall.http.max-retries=-1         | toolcall.http.max-retries must not be negative.
			toolcall.model=                      | toolcall.model is required for 127.0.0.1
			toolcall.options.messages=1          | toolcall.options.messages
			""")
	void aWrongSettingIsNamedWithItsOrigin(String setting, String expected, CapturedOutput output) {
		assertThat(report(output, App.class, "--" + setting)).contains(expected, "Origin: ", "commandLineArgs",
				"Update your application's configuration of " + setting.substring(0, setting.indexOf('=')));
	}

	@ParameterizedTest
	@CsvSource({ "toolcall.base-url, http://me:s3cret@127.0.0.1:9/v1", "toolcall.api-key, s3cret\u00e9",
			"toolcall.headers.X-Key, s3cret\u00e9",
			"toolcall.mcp.servers.files.url, http://me:s3cret@127.0.0.1:9/mcp" })
	void aValueThatMayHoldAKeyIsNotPrinted(String property, String value, CapturedOutput output) {
		assertThat(report(output, App.class, "--" + property + "=" + value)).contains(property, "Origin: ");
		assertThat(output).doesNotContain("s3cret");
	}

	@Test
	void aMissingSettingIsNamed(CapturedOutput output) {
		assertThat(report(output, App.class, "--toolcall.mcp.servers.files.enabled=true"))
			.contains("toolcall.mcp.servers.files.command is not set. Set 'command'");
	}

	@Test
	void anUnknownChoiceListsTheKnownOnes(CapturedOutput output) {
		assertThat(report(output, App.class, "--toolcall.protocol=grpc")).contains("toolcall.protocol", "ANTHROPIC");
	}

	@Test
	void aDatabaseThatCannotHoldConversationsIsNamed(CapturedOutput output) {
		assertThat(report(output, OtherDatabase.class, "--toolcall.conversations.store=jdbc")).contains("Ingres",
				"configuration of toolcall.conversations.store");
	}

	@Test
	void aMissingLibraryIsNamed() {
		Apps.at(provider.baseUrl())
			.withClassLoader(new FilteredClassLoader("io.modelcontextprotocol"))
			.withPropertyValues("toolcall.mcp.servers.files.url=http://127.0.0.1:9/mcp")
			.run((context) -> assertThat(
					new SettingFailureAnalyzer(null).analyze(context.getStartupFailure()).getDescription())
				.contains("mcp-json-jackson3"));
	}

	@Test
	void aKeyThatARunnerFindsRefusedIsReported(CapturedOutput output) {
		provider.error(401, "Incorrect key");
		assertThat(report(output, Asks.class)).contains("Incorrect key", "Set toolcall.api-key");
	}

	@Test
	void otherFailuresKeepTheirStackTrace(CapturedOutput output) {
		provider.error(400, "Bad request");
		assertThatException().isThrownBy(application(Asks.class)::run);
		assertThat(output).contains("Application run failed").doesNotContain("APPLICATION FAILED TO START");
	}

	private static String report(CapturedOutput output, Class<?> source, String... args) {
		assertThatException().isThrownBy(() -> application(source).run(args));
		assertThat(output).contains("APPLICATION FAILED TO START");
		return output.getAll().substring(output.getAll().indexOf("APPLICATION FAILED TO START"));
	}

	private static SpringApplication application(Class<?> source) {
		return new SpringApplicationBuilder(App.class, source).web(WebApplicationType.NONE)
			.properties("toolcall.base-url=" + provider.baseUrl(), "toolcall.model=test-model")
			.build();
	}

	@ImportAutoConfiguration({ ToolcallAutoConfiguration.class, ToolcallModelAutoConfiguration.class,
			ToolSearchAutoConfiguration.class, McpAutoConfiguration.class, ToolcallJdbcAutoConfiguration.class })
	static class App {

	}

	static class WrongTool {

		@Tool("Pay an order back")
		private void refund() {
		}

	}

	static class OtherDatabase {

		@Bean
		DataSource dataSource() throws SQLException {
			DataSource dataSource = mock(RETURNS_DEEP_STUBS);
			given(dataSource.getConnection().getMetaData().getDatabaseProductName()).willReturn("Ingres");
			return dataSource;
		}

	}

	static class Asks {

		@Bean
		ApplicationRunner runner(ChatOrchestrator orchestrator) {
			return (arguments) -> orchestrator.ask("Hello");
		}

	}

}
