package dev.toolcall.interop;

import dev.toolcall.autoconfigure.ToolcallAutoConfiguration;
import dev.toolcall.test.ScriptedModel;
import dev.toolcall.tool.Tool;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;

import org.springframework.ai.tool.ToolCallbackProvider;
import org.springframework.boot.autoconfigure.AutoConfigurations;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;

import static org.assertj.core.api.Assertions.assertThat;

@ExtendWith(OutputCaptureExtension.class)
class OtherLibraryTests {

	private final ApplicationContextRunner runner = new ApplicationContextRunner()
		.withConfiguration(AutoConfigurations.of(ToolcallAutoConfiguration.class))
		.withBean(ScriptedModel.class, ScriptedModel::create)
		.withBean(Stock.class)
		.withPropertyValues("spring.ai.openai.base-url=http://127.0.0.1:1");

	@Test
	void theWrongImportIsNamed(CapturedOutput log) {
		this.runner.run((context) -> assertThat(log).contains("Stock has Spring AI's @Tool on [count]",
				"Stock has LangChain4j's @Tool on [order]", "Import dev.toolcall.tool.Tool",
				"Did you mean toolcall.base-url?"));
	}

	@Test
	void aLibraryThatIsAtWorkIsLeftAlone(CapturedOutput log) {
		this.runner.withBean(ToolCallbackProvider.class, ToolCallbackProvider::from)
			.run((context) -> assertThat(log).contains("LangChain4j's @Tool").doesNotContain("Spring AI"));
	}

	static class Stock {

		@org.springframework.ai.tool.annotation.Tool
		void count() {
		}

		@dev.langchain4j.agent.tool.Tool
		void order() {
		}

		@Tool(description = "For both")
		@org.springframework.ai.tool.annotation.Tool
		void list() {
		}

	}

}
