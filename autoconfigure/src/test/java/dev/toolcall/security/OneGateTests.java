package dev.toolcall.security;

import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;

import dev.toolcall.bridge.OpenAiBridge;
import dev.toolcall.support.Apps;
import dev.toolcall.test.ScriptedModel;
import dev.toolcall.tool.Tool;
import dev.toolcall.tool.ToolFilter;
import dev.toolcall.tool.ToolGroup;
import dev.toolcall.tool.ToolRegistry;
import dev.toolcall.tool.ToolResult;
import org.junit.jupiter.api.Test;

import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.security.access.prepost.PreAuthorize;

import static dev.toolcall.security.Users.ANN;
import static dev.toolcall.security.Users.BOSS;
import static dev.toolcall.security.Users.as;
import static org.assertj.core.api.Assertions.assertThat;

/**
 * The bridge and {@code ToolRegistry.invoke} pass the checks of the loop.
 */
class OneGateTests {

	private final ToolFilter noWiping = (tools, run) -> (run.get("admin", Boolean.class) != null) ? tools
			: tools.stream().filter((tool) -> !tool.name().equals("wipe")).toList();

	private final ApplicationContextRunner app = Apps.with(ScriptedModel.create())
		.withBean(Shop.class)
		.withBean(Archive.class)
		.withBean(ToolFilter.class, () -> this.noWiping);

	@Test
	void bridgeListsAndRunsOnlyWhatTheFiltersLeaveItsCaller() {
		this.app.run((context) -> {
			OpenAiBridge bridge = context.getBean(OpenAiBridge.class);
			assertThat(as(ANN, () -> bridge.fillRequest("{}"))).contains("mail", "dig")
				.doesNotContain("wipe", "audit", "enable_");
			assertThat(as(BOSS, bridge::responsesToolsJson)).contains("audit").doesNotContain("wipe");
			assertThat(as(ANN, () -> bridge.execute(reply("wipe", "audit", "dig")))).map(OneGateTests::outcome)
				.containsExactly("FUNCTION_NOT_FOUND", "FUNCTION_NOT_FOUND", "dug");
		});
	}

	@Test
	void bridgeSkipsWhatFollowsASequentialCallThatNeedsApproval() {
		this.app.run((context) -> assertThat(context.getBean(OpenAiBridge.class).execute(reply("cancel", "mail")))
			.map(OneGateTests::outcome)
			.containsExactly("PERMISSION_DENIED", "EXECUTION_ERROR"));
	}

	@Test
	void invokePassesAllButTheFilters() {
		this.app.run((context) -> assertThat(List.of("wipe", "audit", "cancel"))
			.map((name) -> outcome(as(ANN, () -> context.getBean(ToolRegistry.class).invoke(name, "{}"))))
			.containsExactly("wiped", "PERMISSION_DENIED", "PERMISSION_DENIED"));
	}

	private static String outcome(ToolResult result) {
		return result.success() ? result.content() : result.error().type().name();
	}

	private static String reply(String... names) {
		return Stream.of(names)
			.map((name) -> "{\"id\":\"%s\",\"function\":{\"name\":\"%1$s\",\"arguments\":\"{}\"}}".formatted(name))
			.collect(Collectors.joining(",", "[", "]"));
	}

	static class Shop {

		@Tool("Wipe")
		String wipe() {
			return "wiped";
		}

		@Tool("Audit")
		@PreAuthorize("hasRole('ADMIN')")
		String audit() {
			return "audited";
		}

		@Tool(description = "Cancel", sequential = true, approval = true)
		String cancel() {
			return "cancelled";
		}

		@Tool("Mail")
		String mail() {
			return "mailed";
		}

	}

	@ToolGroup(name = "archive", onDemand = true)
	static class Archive {

		@Tool("Dig")
		String dig() {
			return "dug";
		}

	}

}
