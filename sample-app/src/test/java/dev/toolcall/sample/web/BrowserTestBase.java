package dev.toolcall.sample.web;

import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Stream;

import com.microsoft.playwright.Browser;
import com.microsoft.playwright.BrowserType;
import com.microsoft.playwright.Locator;
import com.microsoft.playwright.Page;
import com.microsoft.playwright.Playwright;
import com.microsoft.playwright.assertions.PlaywrightAssertions;
import com.microsoft.playwright.options.AriaRole;
import com.microsoft.playwright.options.WaitForSelectorState;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;

import org.springframework.boot.test.web.server.LocalServerPort;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

/**
 * Opens the page in the Chromium that is on the PATH. No browser is ever downloaded.
 */
abstract class BrowserTestBase {

	private static Playwright playwright;

	private static Browser browser;

	private final List<String> scriptErrors = new CopyOnWriteArrayList<>();

	@LocalServerPort
	private int port;

	Page page;

	@BeforeEach
	void openPage() {
		if (browser == null) {
			launch();
		}
		this.page = browser.newPage();
		this.page.onPageError(this.scriptErrors::add);
		this.page.navigate("http://127.0.0.1:" + this.port + "/");
		this.page.locator("#thread[aria-busy]")
			.waitFor(new Locator.WaitForOptions().setState(WaitForSelectorState.ATTACHED));
	}

	@AfterEach
	void closePage() {
		if (this.page != null) {
			this.page.close();
		}
		assertThat(this.scriptErrors).isEmpty();
	}

	@AfterAll
	static void closeBrowser() {
		if (playwright != null) {
			playwright.close();
		}
		playwright = null;
		browser = null;
	}

	void ask(String question) {
		button("Send").waitFor();
		this.page.getByLabel("Your question").fill(question);
		this.page.keyboard().press("Enter");
	}

	Locator button(String name) {
		return this.page.getByRole(AriaRole.BUTTON, new Page.GetByRoleOptions().setName(name).setExact(true));
	}

	Locator card(String tool) {
		return this.page.getByLabel("Call to " + tool).last();
	}

	Locator thread() {
		return this.page.getByRole(AriaRole.LOG);
	}

	private static void launch() {
		Optional<Path> chromium = Stream.of(System.getenv("PATH").split(File.pathSeparator))
			.map((directory) -> Path.of(directory, "chromium"))
			.filter(Files::isExecutable)
			.findFirst();
		assumeTrue(chromium.isPresent() || "true".equals(System.getenv("CI")), "There is no 'chromium' on the PATH");
		assertThat(chromium).as("'chromium' on the PATH, which CI=true requires").isPresent();
		playwright = Playwright
			.create(new Playwright.CreateOptions().setEnv(Map.of("PLAYWRIGHT_SKIP_BROWSER_DOWNLOAD", "1")));
		browser = playwright.chromium().launch(new BrowserType.LaunchOptions().setExecutablePath(chromium.get()));
		PlaywrightAssertions.setDefaultAssertionTimeout(30_000);
	}

}
