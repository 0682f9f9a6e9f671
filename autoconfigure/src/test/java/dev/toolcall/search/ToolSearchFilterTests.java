package dev.toolcall.search;

import java.util.List;
import java.util.stream.IntStream;

import dev.toolcall.autoconfigure.ToolSearchAutoConfiguration;
import dev.toolcall.autoconfigure.ToolcallAutoConfiguration;
import dev.toolcall.chat.ChatException;
import dev.toolcall.chat.ChatOrchestrator;
import dev.toolcall.chat.ChatRequest;
import dev.toolcall.chat.ChatResult;
import dev.toolcall.model.ToolChoice;
import dev.toolcall.model.ToolDefinition;
import dev.toolcall.test.ScriptedModel;
import dev.toolcall.tool.ToolError;
import dev.toolcall.tool.ToolFilter;
import dev.toolcall.tool.ToolFunction;
import dev.toolcall.tool.ToolRegistry;
import dev.toolcall.tool.ToolSet;
import org.junit.jupiter.api.Test;

import org.springframework.boot.autoconfigure.AutoConfigurations;
import org.springframework.boot.test.context.FilteredClassLoader;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.context.ApplicationContext;

import static dev.toolcall.search.LuceneToolSearchTests.tool;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;

class ToolSearchFilterTests {

	private static final String SEARCH = "search_tools";

	private static final String ON = "toolcall.tools.search.enabled=true";

	private final ScriptedModel model = ScriptedModel.create();

	private final ApplicationContextRunner runner = new ApplicationContextRunner()
		.withConfiguration(AutoConfigurations.of(ToolcallAutoConfiguration.class, ToolSearchAutoConfiguration.class))
		.withBean(ScriptedModel.class, () -> this.model);

	@Test
	void searchBeginsPastTheProvidersLimit() {
		this.model.answer("All").answer("Few");
		this.runner.run((context) -> {
			registerMany(context, "report", 128);
			request(context).call();
			register(context, tool("refund", "Pays back."));
			request(context).call();
			assertThat(offered(0)).hasSize(128).doesNotContain(SEARCH);
			assertThat(offered(1)).containsExactly(SEARCH);
		});
	}

	@Test
	void searchCanBeSwitchedOff() {
		this.model.answer("All");
		this.runner.withPropertyValues("toolcall.tools.search.enabled=false").run((context) -> {
			registerMany(context, "report", 129);
			request(context).call();
			assertThat(offered(0)).hasSize(129);
		});
	}

	@Test
	void foundToolIsOnOfferInThatConversationAloneWhileItIsEnabled() {
		this.model.callTool("refund", "{}").callTool(SEARCH, query("pay back")).callTool("refund", "{}").answer("Paid");
		this.model.answer("Same").answer("Other").answer("Disabled");
		this.runner.withPropertyValues(ON).run((context) -> {
			register(context, tool("refund", "Pays back."), tool("ship", "Sends goods."));
			ChatResult result = request(context).conversation("a").call();
			assertThat(result.toolResults().get(0).error().type()).isEqualTo(ToolError.Type.FUNCTION_NOT_FOUND);
			assertThat(result.toolResults().get(1).content()).contains("refund", "Pays back.").doesNotContain("ship");
			assertThat(result.toolResults().get(2).content()).isEqualTo("ran refund");
			request(context).conversation("a").call();
			request(context).conversation("b").call();
			context.getBean(ToolRegistry.class).setEnabled("refund", false);
			request(context).conversation("a").call();
			assertThat(offered(4)).containsExactly("refund", SEARCH);
			assertThat(offered(5)).containsExactly(SEARCH);
			assertThat(offered(6)).containsExactly(SEARCH);
		});
	}

	@Test
	void pinnedNamedAndForcedToolsNeedNoSearch() {
		this.model.answer("Pinned").answer("Named").callTool("ship", "{}").answer("Forced").answer("None");
		this.runner.withPropertyValues(ON, "toolcall.tools.search.pinned=clock,basics").run((context) -> {
			register(context, tool("clock", ""), tool("help", "").group("basics"), tool("ship", ""));
			request(context).call();
			request(context).tools("ship").call();
			request(context).toolChoice(ToolChoice.named("ship")).call();
			request(context).tools().call();
			assertThat(offered(0)).containsExactly("clock", "help", SEARCH);
			assertThat(offered(1)).containsExactly(SEARCH, "ship");
			assertThat(offered(2)).contains("ship");
			assertThat(offered(4)).isEmpty();
		});
	}

	@Test
	void requestThatNamesTooManyToolsSearchesThem() {
		this.model.answer("Few");
		this.runner.run((context) -> {
			registerMany(context, "report", 200);
			request(context).tools(IntStream.range(0, 150).mapToObj((i) -> "report_" + i).toArray(String[]::new))
				.call();
			assertThat(offered(0)).containsExactly(SEARCH);
		});
	}

	@Test
	void oldestFindsMakeRoomForNewOnes() {
		this.model.callTool(SEARCH, query("apple")).callTool(SEARCH, query("melon")).answer("Done");
		this.runner.withPropertyValues("toolcall.tools.search.max-results=100", "toolcall.tools.search.pinned=clock")
			.run((context) -> {
				registerMany(context, "apple", 100);
				registerMany(context, "melon", 100);
				register(context, tool("clock", ""));
				request(context).call();
				assertThat(offered(2)).hasSize(128).contains("clock", SEARCH);
				assertThat(offered(2)).filteredOn((name) -> name.startsWith("melon")).hasSize(100);
			});
	}

	@Test
	void bestPermittedHitIsFoundBehindManyHiddenOnes() {
		assertFindsOnlyThePermittedRefund(this.runner);
	}

	@Test
	void replacementNeedsNoLuceneAndRevealsNothingHidden() {
		assertFindsOnlyThePermittedRefund(
				this.runner.withClassLoader(new FilteredClassLoader("org.apache.lucene")).withBean(InNameOrder.class));
	}

	private void assertFindsOnlyThePermittedRefund(ApplicationContextRunner runner) {
		this.model.callTool(SEARCH, query("refund")).answer("Done");
		ToolFilter guard = (tools, run) -> tools.stream().filter((tool) -> !tool.name().startsWith("refund")).toList();
		runner.withPropertyValues(ON).withBean("guard", ToolFilter.class, () -> guard).run((context) -> {
			registerMany(context, "refund", 300);
			register(context, tool("support", "Opens a ticket, for a complaint or a refund."));
			assertThat(request(context).call().toolResults().get(0).content()).doesNotContain("refund_");
			assertThat(offered(1)).containsExactly(SEARCH, "support");
		});
	}

	@Test
	void toolsOfSetsAndOfTheRequestAreFound() {
		assertFindsToolsFromEverywhere(this.runner);
	}

	@Test
	void toolsOfTheRequestAreFoundBesideAReplacement() {
		assertFindsToolsFromEverywhere(this.runner.withBean(InNameOrder.class));
	}

	private void assertFindsToolsFromEverywhere(ApplicationContextRunner runner) {
		this.model.callTool(SEARCH, query("parcel")).answer("Mine").callTool(SEARCH, query("parcel")).answer("Not");
		List<ToolFunction> supplied = List.of(tool("track", "Tracks a parcel.").build());
		runner.withPropertyValues(ON).withBean(ToolSet.class, () -> () -> supplied).run((context) -> {
			request(context).withTools(tool("weigh", "Weighs a parcel.").build(), tool("other", "").build()).call();
			request(context).call();
			assertThat(offered(1)).containsExactly(SEARCH, "track", "weigh");
			assertThat(offered(3)).containsExactly(SEARCH, "track");
		});
	}

	@Test
	void onDemandGroupStillOpens() {
		this.model.callTool("enable_billing", "{}").answer("Open");
		this.runner.withPropertyValues(ON).run((context) -> {
			register(context, tool("refund", "").group(new ToolFunction.Group("billing", "Money", true)));
			request(context).call();
			assertThat(offered(0)).containsExactly("enable_billing", SEARCH);
			assertThat(offered(1)).containsExactly("refund", SEARCH);
		});
	}

	@Test
	void searchGivesWayToAToolOfItsName() {
		this.model.callTool("toolcall_search_tools", query("hammer")).callTool(SEARCH, "{}").answer("Done");
		this.runner.withPropertyValues(ON).run((context) -> {
			register(context, tool(SEARCH, "Finds a hammer in the shop."));
			assertThat(request(context).call().toolResults().get(1).content()).isEqualTo("ran search_tools");
		});
	}

	@Test
	void withoutLuceneTooManyToolsFailBeforeAnythingIsSent() {
		this.model.answer("Few");
		this.runner.withClassLoader(new FilteredClassLoader("org.apache.lucene")).run((context) -> {
			registerMany(context, "report", 129);
			assertRefused(context, "org.apache.lucene:lucene-analysis-common");
			assertThat(request(context).tools("report_1").call().text()).isEqualTo("Few");
		});
	}

	@Test
	void tooManyPinsAreRefused() {
		this.runner.withPropertyValues("toolcall.tools.search.pinned=report").run((context) -> {
			registerMany(context, "report", 129);
			assertRefused(context, "toolcall.tools.search.pinned");
		});
	}

	@Test
	void wrongMaxResultsStopsStartUp() {
		this.runner.withPropertyValues("toolcall.tools.search.max-results=0")
			.run((context) -> assertThat(context).getFailure()
				.rootCause()
				.hasMessageContaining("toolcall.tools.search.max-results"));
	}

	private void assertRefused(ApplicationContext context, String advice) {
		assertThatExceptionOfType(ChatException.class).isThrownBy(() -> request(context).call())
			.withMessageContaining(advice)
			.satisfies((ex) -> assertThat(ex.reason()).isEqualTo(ChatException.Reason.CONFIGURATION));
		assertThat(this.model.requests()).isEmpty();
	}

	private List<String> offered(int turn) {
		return this.model.requests().get(turn).tools().stream().map(ToolDefinition::name).toList();
	}

	private static ChatRequest request(ApplicationContext context) {
		return context.getBean(ChatOrchestrator.class).request().user("Help me");
	}

	private static String query(String words) {
		return "{\"query\":\"" + words + "\"}";
	}

	private static void register(ApplicationContext context, ToolFunction.Builder... tools) {
		List.of(tools).forEach((tool) -> context.getBean(ToolRegistry.class).register(tool.build()));
	}

	private static void registerMany(ApplicationContext context, String word, int count) {
		IntStream.range(0, count).forEach((i) -> register(context, tool(word + "_" + i, word).group(word)));
	}

	/** An application's own search, which knows only the registry. */
	record InNameOrder(ToolRegistry registry) implements ToolSearch {

		@Override
		public List<ToolDefinition> search(String query, int limit) {
			return this.registry.definitions()
				.stream()
				.filter((tool) -> tool.description().contains(query))
				.limit(limit)
				.toList();
		}

	}

}
