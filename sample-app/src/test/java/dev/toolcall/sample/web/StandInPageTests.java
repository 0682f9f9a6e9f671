package dev.toolcall.sample.web;

import java.awt.Color;
import java.awt.Graphics2D;
import java.awt.RenderingHints;
import java.awt.image.BufferedImage;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;

import javax.imageio.ImageIO;

import com.microsoft.playwright.Page;
import com.microsoft.playwright.options.FilePayload;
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
		assertThat(this.page.getByText("a stand-in that knows these questions")).isVisible();
		assertThat(this.page.locator("#tools")).containsText("Order a spare part from the supplier.");
		button("What is wrong with P-101?").click();
		assertThat(card("findMachine")).containsText(Pattern.compile("Done.*P-101.*Coolant pump"));
		assertThat(card("readSensorLog")).containsText("6 rows");
		assertThat(thread()).containsText("and we have 0 in stock.");
		ask("Order the part that P-101 needs.");
		assertThat(button("Approve")).isVisible();
		String before = thread().textContent();
		this.page.reload();
		assertThat(thread()).hasText(before);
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
		// Back over five suggestions and Approve
		for (int i = 0; i < 7; i++) {
			this.page.keyboard().press("Shift+Tab");
		}
		this.page.keyboard().press("Enter");
		assertThat(card("orderPart")).containsText("Denied");
		assertThat(thread()).containsText("I have ordered nothing.");
		Assertions.assertThat(orderedParts()).isEmpty();
		button("Tools").click();
		assertThat(this.page.locator("#tools")).isVisible();
	}

	@Test
	void photoIsSentAndKeptAndACostlyOrderWaitsForTheSupervisor() throws IOException {
		this.page.setViewportSize(1280, 1010);
		this.page.locator("#photo").setInputFiles(new FilePayload("leak.png", "image/png", leakingPump()));
		ask("What is wrong with P-101?");
		assertThat(thread()).containsText("Your photo has arrived");
		ask("Order a new motor for P-101.");
		button("Approve").click();
		assertThat(thread()).containsText("so it waits for a supervisor.");
		this.page.reload();
		assertThat(thread().getByAltText("leak.png")).hasJSProperty("naturalWidth", 320);
		assertThat(card("orderPart")).containsText("Waits for the supervisor");
		assertThat(this.page.getByLabel("Review of orderPart"))
			.containsText(Pattern.compile("From technician.*MTR-75"));
		this.page.screenshot(new Page.ScreenshotOptions().setPath(Path.of("target", "web-page.png")));
		Assertions.assertThat(orderedParts()).isEmpty();
		button("Allow").click();
		assertThat(card("orderPart")).containsText(Pattern.compile("Allowed by supervisor.*PO-"));
		assertThat(this.page.getByLabel("Review of orderPart")).hasCount(0);
		Assertions.assertThat(orderedParts()).containsExactly("MTR-75");
	}

	@Test
	void suppliersNoteGetsNoOrderPastAWarningAndTheSupervisor() {
		button("Any news from the supplier of P-101?").click();
		assertThat(card("orderPart")).containsText(Pattern.compile("MTR-75.*had read text from outside"));
		button("Approve").click();
		button("Refuse").click();
		assertThat(card("orderPart")).containsText("Refused by supervisor");
		Assertions.assertThat(orderedParts()).isEmpty();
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

	private static byte[] leakingPump() throws IOException {
		BufferedImage image = new BufferedImage(320, 200, BufferedImage.TYPE_INT_RGB);
		Graphics2D pen = image.createGraphics();
		pen.setRenderingHint(RenderingHints.KEY_ANTIALIASING, RenderingHints.VALUE_ANTIALIAS_ON);
		pen.setColor(new Color(0xd5dad8));
		pen.fillRect(0, 0, 320, 200);
		pen.setColor(new Color(0x7d8886));
		pen.fillRect(40, 135, 240, 12);
		pen.fillRect(140, 88, 60, 14);
		pen.fillRect(222, 0, 26, 60);
		pen.setColor(new Color(0x2f6690));
		pen.fillRoundRect(45, 55, 110, 80, 24, 24);
		pen.fillOval(190, 48, 90, 90);
		pen.setColor(new Color(0x5a3a16));
		pen.fillOval(178, 106, 9, 16);
		pen.fillOval(179, 150, 8, 14);
		pen.fillOval(125, 170, 120, 18);
		ByteArrayOutputStream png = new ByteArrayOutputStream();
		ImageIO.write(image, "png", png);
		return png.toByteArray();
	}

}
