package dev.toolcall.autoconfigure.aot;

import dev.toolcall.actuate.ToolsEndpoint;
import dev.toolcall.chat.ChatOrchestrator;
import dev.toolcall.conversation.ConversationStore;
import dev.toolcall.search.ToolSearch;
import dev.toolcall.tool.Tool;
import io.micrometer.core.instrument.MeterRegistry;
import jakarta.validation.constraints.Min;

import org.springframework.aot.AotDetector;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Lazy;
import org.springframework.context.annotation.Scope;
import org.springframework.transaction.annotation.Transactional;
import org.springframework.transaction.support.TransactionSynchronizationManager;

/**
 * An application with each integration on and tools on several kinds of bean. It holds
 * one conversation and prints what it finds.
 */
@EnableAutoConfiguration
public class AotApplication {

	@Bean
	Ledger ledger() {
		return new Ledger();
	}

	@Bean
	@Lazy
	Clock clock() {
		return new Clock();
	}

	@Bean
	@Scope("prototype")
	Object hidden() {
		return new Hidden();
	}

	public static void main(String[] args) {
		try (ConfigurableApplicationContext app = SpringApplication.run(AotApplication.class, args)) {
			app.getBean("hidden");
			System.out.println("generated=" + AotDetector.useGeneratedArtifacts());
			System.out.println("answer="
					+ app.getBean(ChatOrchestrator.class).request().conversation("c").user("Book").call().text());
			System.out.println("store=" + app.getBean(ConversationStore.class).getClass().getSimpleName());
			System.out.println("listed=" + app.getBean(ToolsEndpoint.class).tool("book").description());
			System.out.println("found=" + app.getBean(ToolSearch.class).search("time", 1).get(0).name());
			System.out.println("tokens=" + app.getBean(MeterRegistry.class)
				.get("gen_ai.client.token.usage")
				.tag("gen_ai.token.type", "input")
				.summary()
				.totalAmount());
		}
	}

	record Entry(@Min(1) int amount) {
	}

	static class Ledger {

		/** Book an entry. */
		@Tool
		@Transactional
		String book(Entry entry) {
			return entry.amount() + " in a transaction: "
					+ TransactionSynchronizationManager.isActualTransactionActive();
		}

	}

	static class Clock {

		@Tool("Tell the time")
		String now() {
			return "noon";
		}

	}

	static class Hidden {

		@Tool("Say hello")
		String greet() {
			return "hello";
		}

	}

}
