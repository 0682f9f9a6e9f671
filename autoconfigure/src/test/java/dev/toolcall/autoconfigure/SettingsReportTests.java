package dev.toolcall.autoconfigure;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Map;

import dev.toolcall.test.ScriptedModel;
import dev.toolcall.tool.Tool;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

import org.springframework.boot.autoconfigure.AutoConfigurations;
import org.springframework.boot.env.YamlPropertySourceLoader;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.core.env.PropertySource;
import org.springframework.core.env.SystemEnvironmentPropertySource;
import org.springframework.core.io.ByteArrayResource;

import static org.assertj.core.api.Assertions.assertThat;

@ExtendWith(OutputCaptureExtension.class)
class SettingsReportTests {

	private final ApplicationContextRunner runner = new ApplicationContextRunner()
		.withConfiguration(AutoConfigurations.of(ToolcallAutoConfiguration.class))
		.withBean(ScriptedModel.class, ScriptedModel::create);

	private CapturedOutput output;

	@BeforeEach
	void capture(CapturedOutput output) {
		this.output = output;
	}

	@ParameterizedTest
	@CsvSource(delimiter = '|', quoteCharacter = '~', textBlock = """
			toolcall.system-promt=s3cret | mean toolcall.system-prompt?
			toolcall.temperature=s3cret | mean toolcall.options.temperature?
			toolcall.maxTokens=s3cret | mean toolcall.options.max_tokens
			toolcall.conversation.store=jdbc | mean toolcall.conversations.store?
			toolcall.api.key=s3cret | mean toolcall.api-key?
			toolcall.openai.api-key=s3cret | mean toolcall.api-key?
			toolcall.read-timeout=1s | mean toolcall.http.read-timeout?
			toolcall.option.top_p=1 | mean toolcall.options.top_p?
			toolcall.mcp.server.crm.url=s3cret | mean toolcall.mcp.servers.crm.url?
			toolcall.model.name=s3cret | mean toolcall.model?
			toolcall.models.backup.temperature=1 | mean toolcall.models.backup.options.temperature?
			toolcall.models.backup.model-name=s3cret | mean toolcall.models.backup.model?
			toolcall.models.backup.read-timeout=1s | mean toolcall.models.backup.http.read-timeout
			toolcall.models.backup.api-key=${NO_SUCH_KEY} | the variable NO_SUCH_KEY
			toolcall.fallback[0]=backup | mean toolcall.fallbacks[0]?
			toolcall.http.colour=s3cret | toolcall.http takes [connect-timeout,
			toolcall.tools.overrides.pay.colour=red | toolcall.tools.overrides.pay takes [approval,
			toolcall.max-turns.hard=1 | toolcall.max-turns takes a value
			toolcall.timeout=60 | mean 60s?
			toolcall.http.read-timeout=${WAIT:600} | mean 600s?
			toolcall.tools.overrides.pay.timeout=5 | mean 5s?
			toolcall.tools.max-result-size=100 | mean 100KB
			toolcall.api-key=${NO_SUCH_KEY} | the variable NO_SUCH_KEY
			toolcall.headers.X-Key=s3cret ${NO_SUCH_KEY} | the variable NO_SUCH_KEY
			toolcall.api-key="s3cret" | in quotes
			toolcall.api-key=$MY_KEY | ${MY_KEY}
			spring.ai.openai.api-key=s3cret | mean toolcall.api-key?
			spring.ai.openai.chat.options.temperature=s3cret | mean toolcall.options.temperature?
			langchain4j.open-ai.chat-model.model-name=s3cret | mean toolcall.model?
			""")
	void aMistakeIsNamedWithWhatWasMeantAndWithoutItsValue(String setting, String advice) {
		assertThat(warnings(this.runner.withPropertyValues(setting))).singleElement()
			.asString()
			.contains(setting.substring(0, setting.indexOf('=')) + " (", advice)
			.doesNotContain("s3cret");
	}

	@Test
	void rightSettingsGiveNoWarning() {
		assertThat(
				warnings(this.runner.withPropertyValues("toolcall.systemPrompt=\"Be brief\"", "toolcall.max_turns=60",
						"toolcall.timeout=60000", "toolcall.tools.timeout=5000", "toolcall.conversations.lease=60",
						"toolcall.options.reasoning.effort=low", "toolcall.tools.search.pinned[0]=a", "toolcall.http=",
						"toolcall.mcp.servers.crm.env.A_B=1", "toolcall.api-key=${NO_SUCH_KEY:none}")))
			.isEmpty();
	}

	@Test
	void aKeyThatAPlaceholderReadsHasAnEffect() {
		ApplicationContextRunner application = this.runner
			.withPropertyValues("toolcall.options.temperature=${TOOLCALL_TEMPERATURE:0.2}", "toolcall.shop=Acme",
					"toolcall.system-prompt=Speak for ${toolcall.shop}", "spring.ai.openai.api-key=k",
					"toolcall.api-key=${spring.ai.openai.api-key}")
			.withInitializer((context) -> context.getEnvironment()
				.getPropertySources()
				.addFirst(new SystemEnvironmentPropertySource("test-systemEnvironment",
						Map.of("TOOLCALL_TEMPERATURE", "1"))));
		assertThat(warnings(application)).isEmpty();
	}

	@Test
	void noVariableIsAskedForByAnEscapedPlaceholderOrAServerThatIsOff() {
		assertThat(warnings(this.runner.withPropertyValues("toolcall.system-prompt=Keep \\${name} as it is",
				"toolcall.mcp.servers.myCrm.enabled=false", "toolcall.mcp.servers.myCrm.headers.X-Key=${NO_SUCH_KEY}",
				"toolcall.mcp.servers.erp.headers.X-Key=${NO_SUCH_KEY}")))
			.singleElement()
			.asString()
			.contains("servers.erp");
	}

	@Test
	void theWarningSaysWhereTheKeyWasSet() throws IOException {
		byte[] yaml = "toolcall:\n  max-turns: 3\n  timeout: 60\n".getBytes(StandardCharsets.UTF_8);
		assertThat(
				warnings(new YamlPropertySourceLoader().load("file", new ByteArrayResource(yaml, "app.yaml")).get(0)))
			.singleElement()
			.asString()
			.contains("toolcall.timeout", "app.yaml", "3:12");
	}

	@Test
	void environmentVariablesAreCheckedWhereverTheirPartsEnd() {
		assertThat(warnings(new SystemEnvironmentPropertySource("test-systemEnvironment",
				Map.of("TOOLCALL_MAX_TURNS", "3", "TOOLCALL_HTTP_READTIMEOUT", "1m", "TOOLCALL_OPTIONS_MAX_TOKENS", "9",
						"TOOLCALL_SERVICE_HOST", "x", "TOOLCALL_SYSTEM_PROMT", "x", "OPENAI_API_KEY", "'s3cret'"))))
			.satisfiesExactly((line) -> assertThat(line).contains("TOOLCALL_SYSTEM_PROMT", "toolcall.system-prompt?"),
					(line) -> assertThat(line).contains("OPENAI_API_KEY is in quotes").doesNotContain("s3cret"));
	}

	@Test
	void aToolsOwnTimeoutWithNoUnitIsNamedToo() {
		class Slow {

			@Tool(description = "Slow", timeout = "60")
			void slow() {
			}

		}
		this.runner.withBean(Slow.class, () -> new Slow())
			.run((context) -> assertThat(this.output).contains("'slow'", "Did you mean 60s?"));
	}

	private List<String> warnings(PropertySource<?> source) {
		return warnings(this.runner
			.withInitializer((context) -> context.getEnvironment().getPropertySources().addFirst(source)));
	}

	private List<String> warnings(ApplicationContextRunner application) {
		application.run((context) -> assertThat(context).hasNotFailed());
		return this.output.getAll().lines().filter((line) -> line.contains("SettingsReport ")).toList();
	}

}
