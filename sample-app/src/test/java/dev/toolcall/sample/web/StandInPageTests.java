package dev.toolcall.sample.web;

import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;

import com.microsoft.playwright.Page;
import org.assertj.core.api.Assertions;
import org.junit.jupiter.api.Test;

import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.boot.test.context.SpringBootTest;
import org.springframework.boot.test.context.SpringBootTest.WebEnvironment;
import org.springframework.jdbc.core.simple.JdbcClient;
import org.springframework.test.context.ActiveProfiles;
import org.springframework.test.context.jdbc.Sql;

import static com.microsoft.playwright.assertions.PlaywrightAssertions.assertThat;

/**
 * The page as a newcomer meets it. The empty properties hide any provider in the
 * environment.
 */
@SpringBootTest(webEnvironment = WebEnvironment.RANDOM_PORT,
		properties = { "OPENAI_API_KEY=", "toolcall.api-key=", "toolcall.base-url=" })
@ActiveProfiles("web")
@Sql(statements = { "delete from part_order", "update part set on_order = 0" })
class StandInPageTests extends BrowserTestBase {

	@Autowired
	private JdbcClient jdbc;

	@Test
	void approvalAfterAReloadPutsTheOrderInTheDatabase() {
		this.page.setViewportSize(1280, 880);
		assertThat(this.page.getByText("a stand-in that knows these questions")).isVisible();
		assertThat(this.page.locator("#tools")).containsText("Order a spare part from the supplier.");
		button("What is wrong with P-101?").click();
		assertThat(card("findMachine")).containsText(Pattern.compile("[0-9.]+ m?s.*P-101.*Coolant pump"));
		assertThat(card("readSensorLog")).containsText("6 rows");
		assertThat(thread()).containsText("and we have 0 in stock.");
		ask("Order the part that P-101 needs.");
		assertThat(button("Approve")).isVisible();
		String before = thread().textContent();
		this.page.reload();
		assertThat(thread()).hasText(before);
		assertThat(this.page.locator("#tokens")).hasText(Pattern.compile("^[1-9][0-9,]+ tokens"));
		this.page.screenshot(new Page.ScreenshotOptions().setPath(Path.of("target", "web-page.png")));
		Assertions.assertThat(orderedParts()).isEmpty();
		button("Approve").click();
		assertThat(thread()).containsText("is placed: 1 drive-end bearing");
		Assertions.assertThat(orderedParts()).containsExactly("BRG-6205");
	}

	@Test
	void denialByKeyboardOnAPhoneOrdersNothing() {
		this.page.setViewportSize(340, 700);
		ask("Order the part that P-101 needs.");
		assertThat(button("Deny")).isInViewport();
		Assertions.assertThat(this.page.evaluate("scroller.scrollWidth")).isEqualTo(340);
		// Back over three suggestions and Approve
		for (int i = 0; i < 5; i++) {
			this.page.keyboard().press("Shift+Tab");
		}
		this.page.keyboard().press("Enter");
		assertThat(card("orderPart")).containsText("A person denied this call");
		assertThat(thread()).containsText("I have ordered nothing.");
		Assertions.assertThat(orderedParts()).isEmpty();
		button("Tools").click();
		assertThat(this.page.locator("#tools")).isVisible();
	}

	@Test
	void newConversationStartsEmpty() {
		ask("What is wrong with X-999?");
		assertThat(card("findMachine")).containsText(Pattern.compile("Failed.*There is no machine X-999"));
		button("New conversation").click();
		assertThat(thread()).isEmpty();
		ask("What is wrong with F-310?");
		assertThat(thread()).containsText("The exhaust fan in Paint shop looks healthy");
	}

	private List<String> orderedParts() {
		return this.jdbc.sql("select part_number from part_order").query(String.class).list();
	}

}
