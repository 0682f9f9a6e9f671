package dev.toolcall.interop.shop;

import java.time.Duration;
import java.util.concurrent.CountDownLatch;

import dev.toolcall.chat.ChatOrchestrator;
import dev.toolcall.interop.shop.Shop.Purchase;
import dev.toolcall.interop.shop.Shop.Purchases;
import dev.toolcall.test.AutoConfigureScriptedModel;
import dev.toolcall.test.ScriptedModel;
import dev.toolcall.tool.ToolFunction;
import dev.toolcall.tool.ToolRegistry;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.Test;

import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.boot.data.jpa.test.autoconfigure.DataJpaTest;
import org.springframework.context.annotation.Import;
import org.springframework.test.context.transaction.AfterTransaction;

import static dev.toolcall.test.ScriptedModel.call;
import static org.assertj.core.api.Assertions.assertThat;

@DataJpaTest(showSql = false)
@Import(Shop.Desk.class)
@AutoConfigureScriptedModel(toolsOnTestThread = true)
class TestThreadTests {

	@Autowired
	private ScriptedModel model;

	@Autowired
	private ChatOrchestrator orchestrator;

	@Autowired
	private ToolRegistry registry;

	@Autowired
	private Purchases purchases;

	@BeforeEach
	void buy() {
		this.purchases.saveAndFlush(new Purchase(1, "nut"));
	}

	@AfterTransaction
	void nothingSurvives() {
		assertThat(this.purchases.count()).isZero();
	}

	@Test
	void toolsSeeTheTestsRowsAndTheirWritesAreRolledBack() {
		this.model.callTools(call("buy", "{\"id\":2,\"item\":\"bolt\"}"), call("count", "{}")).answer("Two");
		assertThat(this.orchestrator.ask("Buy")).isEqualTo("Two");
		assertThat(this.model.toolResults().get(1)).isEqualTo("2");
		assertThat(this.registry.invoke("count", "{}").content()).isEqualTo("2");
	}

	@Test
	void soDoTheToolsOfANestedRunAndOfAConversation() {
		this.registry
			.register(ToolFunction.builder("delegate").handler((a, c) -> this.orchestrator.ask("Count")).build());
		this.model.callTool("delegate", "{}")
			.callTool("count", "{}")
			.answerWith((request) -> request.messages().get(request.messages().size() - 1).text())
			.answer("Done");
		this.orchestrator.request().conversation("desk").user("Ask").call();
		assertThat(this.model.toolResults()).containsExactly("1");
	}

	@Test
	void aTimeOutLeavesTheTestsThreadUsable() {
		this.registry.register(ToolFunction.builder("hang").timeout(Duration.ofMillis(50)).handler((a, c) -> {
			new CountDownLatch(1).await();
			return null;
		}).build());
		this.model.callTool("hang", "{}").callTool("count", "{}").answer("Done");
		this.orchestrator.ask("Hang");
		assertThat(this.model.toolResults()).satisfiesExactly((first) -> assertThat(first).contains("timeout"),
				(second) -> assertThat(second).isEqualTo("1"));
		assertThat(Thread.currentThread().isInterrupted()).isFalse();
	}

	@Test
	void anAsynchronousCallKeepsItsOwnThreads() {
		this.model.callTool("count", "{}").answer("None");
		this.orchestrator.request().user("Count").callAsync().block();
		assertThat(this.model.toolResults()).containsExactly("0");
	}

	@Nested
	@AutoConfigureScriptedModel
	class ByDefault {

		@Test
		void toolsRunAsInProduction(@Autowired ToolRegistry registry) {
			assertThat(registry.invoke("count", "{}").content()).isEqualTo("0");
		}

	}

}
