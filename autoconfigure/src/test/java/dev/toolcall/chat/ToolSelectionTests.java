package dev.toolcall.chat;

import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;

import dev.toolcall.chat.ChatException.Reason;
import dev.toolcall.model.ToolChoice;
import dev.toolcall.support.MockProvider;
import dev.toolcall.support.View;
import dev.toolcall.test.ScriptedModel;
import dev.toolcall.tool.Tool;
import dev.toolcall.tool.ToolError.Type;
import dev.toolcall.tool.ToolFilter;
import dev.toolcall.tool.ToolFunction;
import dev.toolcall.tool.ToolGroup;
import dev.toolcall.tool.ToolRegistry;
import dev.toolcall.tool.ToolResult;
import dev.toolcall.tool.ToolSet;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.EnumSource;

import org.springframework.beans.factory.BeanFactory;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;

import static dev.toolcall.support.Failures.failsWith;
import static org.assertj.core.api.Assertions.assertThat;

@ParameterizedClass
@EnumSource(View.class)
class ToolSelectionTests {

	@RegisterExtension
	static final MockProvider provider = new MockProvider();

	private final ApplicationContextRunner app = provider.app(Stock.class, Billing.class, Clock.class);

	private final View view;

	ToolSelectionTests(View view) {
		this.view = view;
	}

	@Test
	void requestPicksToolsAndGroupsAndAddsItsOwn() {
		provider.call("now", "{}", "extra", "{}").answer("So.").answer("None.");
		this.app.run((context) -> {
			ChatRequest base = request(context);
			ChatResult result = this.view.run(base.tools("stock").withTools(tool("extra")));
			assertThat(provider.offered(0)).containsExactly("count", "extra", "reserve");
			assertThat(result.toolResults().get(0).error().type()).isEqualTo(Type.FUNCTION_NOT_FOUND);
			assertThat(result.toolResults().get(1).value()).isEqualTo("extra");
			this.view.run(base.tools());
			assertThat(provider.request(2).has("tools")).isFalse();
		});
	}

	@Test
	void wrongNamesFailBeforeAnythingIsSentOrStored() {
		this.app.run((context) -> {
			ChatRequest base = request(context).conversation("c");
			assertThat(failsWith(Reason.CONFIGURATION, () -> this.view.run(base.tools("stok"))))
				.hasMessageContaining("stok");
			failsWith(Reason.CONFIGURATION,
					() -> this.view.run(base.tools("now").toolChoice(ToolChoice.named("count"))));
			failsWith(Reason.CONFIGURATION, () -> this.view.run(base.tools().toolChoice(ToolChoice.required())));
			assertThat(provider.requests()).isEmpty();
			assertThat(context.getBean(ChatOrchestrator.class).conversation("c").messages()).isEmpty();
		});
	}

	@Test
	void forcedChoiceHoldsForTheFirstTurnOnly() {
		provider.call("now", "{}").answer("Noon.");
		this.app.run((context) -> {
			this.view.run(request(context).toolChoice(ToolChoice.named("now")));
			assertThat(provider.request(0).at("/tool_choice/function/name").asString()).isEqualTo("now");
			assertThat(provider.request(1).has("tool_choice")).isFalse();
		});
	}

	@Test
	void noToolRunsWhenTheChoiceIsNone() {
		provider.call("now", "{}").answer("Fine.");
		this.app.run((context) -> {
			ChatResult result = this.view.run(request(context).toolChoice(ToolChoice.none()));
			assertThat(result.toolResults().get(0).error().type()).isEqualTo(Type.FUNCTION_NOT_FOUND);
			assertThat(provider.request(1).get("tool_choice").asString()).isEqualTo("none");
		});
	}

	@Test
	void onDemandGroupOpensForOneConversationAndOutlivesTheWindow() {
		provider.call("invoice", "{}", "enable_billing", "{}").call("invoice", "{}").answer("Sent.");
		provider.answer("Again.").answer("Elsewhere.");
		this.app.withPropertyValues("toolcall.conversations.max-messages=2").run((context) -> {
			ChatResult result = this.view.run(request(context).conversation("a"));
			assertThat(provider.offered(0)).contains("enable_billing").doesNotContain("invoice");
			assertThat(provider.request(0).toString()).contains("Invoices and refunds");
			assertThat(provider.offered(1)).contains("invoice").doesNotContain("enable_billing");
			assertThat(result.toolResults()).extracting(ToolResult::success).containsExactly(false, true, true);
			this.view.run(request(context).conversation("a"));
			assertThat(provider.request(3).get("messages")).hasSize(1);
			assertThat(provider.offered(3)).contains("invoice");
			this.view.run(request(context).conversation("b"));
			assertThat(provider.offered(4)).doesNotContain("invoice");
		});
	}

	@Test
	void setsAreAskedAfreshAndAClashNamesBoth() {
		List<ToolFunction> tools = new CopyOnWriteArrayList<>();
		provider.answer("One.").answer("Two.");
		this.app.withBean(ToolSet.class, () -> () -> tools).run((context) -> {
			this.view.run(request(context));
			tools.add(tool("fresh"));
			this.view.run(request(context));
			assertThat(provider.offered(0)).doesNotContain("fresh");
			assertThat(provider.offered(1)).contains("fresh");
			tools.add(tool("now").mutate().source("the plug-ins").build());
			assertThat(failsWith(Reason.CONFIGURATION, () -> this.view.run(request(context))))
				.hasMessageContainingAll("the plug-ins", "Clock.now");
		});
	}

	@Test
	void filterDecidesEachTurnFromStateThatToolsWrite() {
		ToolFilter filter = (tools, run) -> run.state().get("in").isEmpty()
				? tools.stream().filter((tool) -> tool.name().equals("signIn")).toList() : tools;
		ToolFunction signIn = ToolFunction.builder("signIn").handler((arguments, call) -> {
			call.state().update("in", (before) -> List.of("yes"));
			return "ok";
		}).build();
		provider.call("signIn", "{}").answer("In.");
		this.app.withBean(ToolFilter.class, () -> filter).run((context) -> {
			this.view.run(request(context).withTools(signIn));
			assertThat(provider.offered(0)).containsExactly("signIn");
			assertThat(provider.offered(1)).contains("now");
		});
	}

	@Test
	void toolThatIsDisabledAfterItWasOfferedDoesNotRun() {
		provider.call("lock", "{}", "now", "{}").answer("Locked.");
		this.app.run((context) -> {
			ToolFunction lock = ToolFunction.builder("lock").sequential(true).handler((arguments, call) -> {
				context.getBean(ToolRegistry.class).setEnabled("now", false);
				return "ok";
			}).build();
			ChatResult result = this.view.run(request(context).withTools(lock));
			assertThat(result.toolResults().get(1).error().type()).isEqualTo(Type.FUNCTION_NOT_FOUND);
			assertThat(provider.offered(1)).doesNotContain("now");
		});
	}

	@Test
	void secondOrchestratorHasItsOwnModelAndKeepsToItsTools() {
		ScriptedModel other = ScriptedModel.create().answer("Mine.").answer("Still mine.");
		this.app.run((context) -> {
			ChatRequest request = context.getBean(ChatOrchestrator.Builder.class)
				.model(other)
				.tools("stock")
				.build()
				.request()
				.user("Go");
			assertThat(this.view.run(request).text()).isEqualTo("Mine.");
			assertThat(other.offeredTools()).containsExactly("count", "reserve");
			this.view.run(request.tools("now", "count"));
			assertThat(other.offeredTools()).containsExactly("count");
		});
	}

	private static ToolFunction tool(String name) {
		return ToolFunction.builder(name).handler((arguments, call) -> name).build();
	}

	private static ChatRequest request(BeanFactory context) {
		return context.getBean(ChatOrchestrator.class).request().user("Go");
	}

	@ToolGroup(name = "stock")
	static class Stock {

		@Tool("Count")
		int count() {
			return 1;
		}

		@Tool("Reserve")
		void reserve() {
		}

	}

	@ToolGroup(name = "billing", description = "Invoices and refunds", onDemand = true)
	static class Billing {

		@Tool("Invoice")
		void invoice() {
		}

	}

	static class Clock {

		@Tool("Now")
		String now() {
			return "noon";
		}

	}

}
