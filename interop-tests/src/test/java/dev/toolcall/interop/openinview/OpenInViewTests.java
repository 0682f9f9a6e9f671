package dev.toolcall.interop.openinview;

import java.util.List;

import dev.toolcall.chat.ChatException;
import dev.toolcall.chat.ChatOrchestrator;
import dev.toolcall.model.Message;
import jakarta.persistence.EntityManager;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;

import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.boot.test.context.runner.WebApplicationContextRunner;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Import;
import org.springframework.test.web.servlet.assertj.MockMvcTester;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RestController;

import static org.assertj.core.api.Assertions.assertThat;

/**
 * One request on a pool of one is ten on Boot's pool of ten.
 */
@ExtendWith(OutputCaptureExtension.class)
class OpenInViewTests {

	private static final String CURE = "spring.jpa.open-in-view=false";

	private final WebApplicationContextRunner app = new WebApplicationContextRunner().withUserConfiguration(Shop.class)
		.withPropertyValues("toolcall.base-url=http://127.0.0.1:9/v1", "toolcall.model=test-model",
				"toolcall.conversations.store=jdbc", "spring.datasource.hikari.maximum-pool-size=1",
				"spring.datasource.hikari.connection-timeout=250");

	@Test
	void startUpAndTheErrorNameTheCauseAndTheSetting(CapturedOutput output) {
		this.app.run((context) -> {
			assertThat(output).contains("open-in-view is on", CURE);
			assertThat(MockMvcTester.from(context).get().uri("/note")).bodyText()
				.contains("STORAGE", "holds a connection", CURE);
		});
	}

	@Test
	void theSettingCuresIt(CapturedOutput output) {
		this.app.withPropertyValues(CURE)
			.run((context) -> assertThat(MockMvcTester.from(context).get().uri("/note")).hasBodyTextEqualTo("Noted"));
		assertThat(output).doesNotContain("open-in-view is on");
	}

	@Configuration(proxyBeanMethods = false)
	@EnableAutoConfiguration
	@Import(Notes.class)
	static class Shop {

	}

	@RestController
	record Notes(EntityManager entities, ChatOrchestrator chat) {

		@GetMapping("/note")
		String note() {
			this.entities.createNativeQuery("SELECT 1").getSingleResult();
			try {
				this.chat.conversation("a").add(List.of(Message.user("Hi")));
				return "Noted";
			}
			catch (ChatException ex) {
				return ex.reason() + " " + ex.getMessage();
			}
		}

	}

}
