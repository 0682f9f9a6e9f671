package dev.toolcall.chat;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

import dev.toolcall.autoconfigure.ToolcallAutoConfiguration;
import dev.toolcall.test.ScriptedModel;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

import org.springframework.boot.autoconfigure.AutoConfigurations;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.core.io.ByteArrayResource;
import org.springframework.core.io.ClassPathResource;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

class PromptFileTests {

	private final ScriptedModel model = ScriptedModel.create();

	private final ApplicationContextRunner runner = new ApplicationContextRunner()
		.withConfiguration(AutoConfigurations.of(ToolcallAutoConfiguration.class))
		.withBean(ScriptedModel.class, () -> this.model);

	@Test
	void eachUnicodeFormGivesTheSamePrompt() {
		this.runner.run((context) -> {
			for (String text : List.of("Brief", "Grüße für 5 €.\n\tNimm ${name} 🙂\n", "Отвечай кратко",
					"संक्षेप में उत्तर दें", "你是一个助手，请简短回答。")) {
				for (String charset : List.of("UTF-8", "UTF-16LE", "UTF-16BE")) {
					for (String saved : List.of(text, "\uFEFF" + text, text.replace("\n", "\r\n"))) {
						this.model.answer("Yes");
						context.getBean(ChatOrchestrator.class)
							.request()
							.system(new ByteArrayResource(saved.getBytes(charset)))
							.user("Hi")
							.call();
						assertThat(systemPrompt()).as(charset).isEqualTo(text);
					}
				}
			}
		});
	}

	@Test
	void whatIsNoSuchTextIsRefused() {
		this.runner.run((context) -> {
			ChatRequest request = context.getBean(ChatOrchestrator.class).request();
			for (byte[] bytes : List.of("Grüße!".getBytes(StandardCharsets.ISO_8859_1), "Be brief".getBytes("UTF-32BE"),
					"A long text with\0 a hole".getBytes(StandardCharsets.UTF_8),
					new byte[] { 'P', 'K', 3, 4, -1, 0 })) {
				assertThatIllegalArgumentException().isThrownBy(() -> request.system(new ByteArrayResource(bytes)))
					.withMessageContaining("Save it as UTF-8");
			}
			assertThatIllegalArgumentException().isThrownBy(() -> request.system(new ByteArrayResource(new byte[0])))
				.withMessageContaining("is empty");
			assertThatExceptionOfType(UncheckedIOException.class)
				.isThrownBy(() -> request.system(new ClassPathResource("absent.md")))
				.withMessageContaining("absent.md");
		});
	}

	@Test
	void thePropertyTakesAPathOrALocation(@TempDir Path folder) throws IOException {
		Path file = Files.writeString(folder.resolve("desk.md"), "Be brief.", StandardCharsets.UTF_16);
		for (Object location : List.of(file, file.toUri())) {
			this.model.answer("Yes");
			this.runner.withPropertyValues("toolcall.system-prompt-file=" + location)
				.run((context) -> context.getBean(ChatOrchestrator.class).ask("Hi"));
			assertThat(systemPrompt()).isEqualTo("Be brief.");
		}
		this.runner.withPropertyValues("toolcall.system-prompt-file=" + file, "toolcall.system-prompt=Other")
			.run((context) -> assertThat(context).getFailure().rootCause().hasMessageContaining("is set too"));
		this.runner.withPropertyValues("toolcall.system-prompt-file=classpath:absent.md")
			.run((context) -> assertThat(context).getFailure()
				.rootCause()
				.hasMessageContainingAll("toolcall.system-prompt-file", "cannot be read"));
	}

	private String systemPrompt() {
		return this.model.lastRequest().messages().get(0).text();
	}

}
