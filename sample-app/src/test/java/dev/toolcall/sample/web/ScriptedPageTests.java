package dev.toolcall.sample.web;

import java.util.Map;

import dev.toolcall.model.ModelException;
import dev.toolcall.sample.ScriptedModelConfiguration;
import dev.toolcall.test.ScriptedModel;
import dev.toolcall.tool.ToolFunction;
import dev.toolcall.tool.ToolRegistry;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import reactor.core.publisher.Sinks;

import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.boot.test.context.SpringBootTest;
import org.springframework.boot.test.context.SpringBootTest.WebEnvironment;
import org.springframework.context.annotation.Import;
import org.springframework.test.context.ActiveProfiles;

import static com.microsoft.playwright.assertions.PlaywrightAssertions.assertThat;
import static org.awaitility.Awaitility.await;

/**
 * The page with a scripted model, and a tool that ends when the test says so.
 */
@SpringBootTest(webEnvironment = WebEnvironment.RANDOM_PORT, properties = "toolcall.base-url=http://127.0.0.1:1")
@ActiveProfiles("web")
@Import(ScriptedModelConfiguration.class)
class ScriptedPageTests extends BrowserTestBase {

	private static final String MARKUP = "<img src=x onerror=alert(1)>";

	private final Sinks.One<Object> inspection = Sinks.one();

	@Autowired
	private ScriptedModel model;

	@Autowired
	private ToolRegistry registry;

	@BeforeEach
	void addTool() {
		this.model.reset();
		this.registry.remove("inspect");
		this.registry.register(ToolFunction.builder("inspect")
			.description("Inspect the plant.")
			.schema("""
					{"type": "object", "properties": {"note": {"type": "string"}}}""")
			.handler((arguments, context) -> this.inspection.asMono())
			.build());
	}

	@Test
	void markupFromUserModelAndToolStaysText() {
		this.inspection.tryEmitValue(Map.of(MARKUP, MARKUP));
		this.model
			.callTools(ScriptedModel.call("inspect", "{\"note\": \"" + MARKUP + "\"}"),
					ScriptedModel.call(MARKUP, MARKUP))
			.answer(MARKUP);
		ask(MARKUP);
		assertThat(thread().locator(".answer")).hasText(MARKUP);
		assertThat(thread().locator(".question")).hasText(MARKUP);
		assertThat(card("inspect").locator(".arguments")).containsText(MARKUP);
		card("inspect").locator("summary").click();
		assertThat(card("inspect").locator("th, td")).hasText(new String[] { MARKUP, MARKUP });
		assertThat(thread().locator("h3").last()).hasText(MARKUP);
		assertThat(thread().locator("img")).hasCount(0);
	}

	@Test
	void afterAReloadTheToolFinishesAndTheReplyCanBeContinued() {
		this.model.callTool("inspect", "{}").answer("All is well.");
		ask("Inspect the plant");
		await().until(() -> this.inspection.currentSubscriberCount() == 1);
		this.page.reload();
		assertThat(card("inspect")).containsText("No result yet");
		button("Continue").click();
		assertThat(this.page.locator("#problem")).containsText("busy");
		this.inspection.tryEmitValue("No faults");
		reloadUntil("No faults");
		button("Continue").click();
		assertThat(thread()).containsText("All is well.");
		assertThat(thread().locator(".card")).hasCount(1);
	}

	@Test
	void stopLetsTheToolFinishAndTheConversationGoesOn() {
		this.model.callTool("inspect", "{}").answer("Still here.");
		ask("Inspect the plant");
		await().until(() -> this.inspection.currentSubscriberCount() == 1);
		button("Stop").click();
		assertThat(thread()).containsText("This reply has not ended.");
		ask("Are you there?");
		assertThat(this.page.locator("#problem")).containsText("busy");
		assertThat(this.page.getByLabel("Your question")).hasValue("Are you there?");
		this.inspection.tryEmitValue("No faults");
		reloadUntil("No faults");
		ask("Are you there?");
		assertThat(thread()).containsText("Still here.");
	}

	@Test
	void failuresAreShownWithoutTheProvidersWords() {
		this.model.fail(ModelException.Reason.QUOTA, "The account has no credit.").truncate("The pump is");
		ask("Hello");
		assertThat(this.page.locator("#problem")).hasText("The model's provider failed.");
		button("Continue").click();
		assertThat(thread()).containsText("cut this answer off");
	}

	private void reloadUntil(String text) {
		await().pollInSameThread().until(() -> {
			this.page.reload();
			button("Continue").waitFor();
			return thread().textContent().contains(text);
		});
	}

}
