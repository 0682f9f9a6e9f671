package dev.toolcall.observation;

import java.util.List;
import java.util.function.Consumer;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.Logger;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.core.read.ListAppender;
import dev.toolcall.chat.ChatException.Reason;
import dev.toolcall.chat.ChatOrchestrator;
import dev.toolcall.model.ModelException;
import dev.toolcall.support.Apps;
import dev.toolcall.test.ScriptedModel;
import dev.toolcall.tool.Tool;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.slf4j.LoggerFactory;
import org.slf4j.MDC;

import static dev.toolcall.support.Failures.failsWith;
import static dev.toolcall.test.ScriptedModel.call;
import static org.assertj.core.api.Assertions.assertThat;

class RunLogTests {

	private final Logger logger = (Logger) LoggerFactory.getLogger("dev.toolcall.observation");

	private final ListAppender<ILoggingEvent> log = new ListAppender<>() {
		@Override
		protected void append(ILoggingEvent event) {
			event.prepareForDeferredProcessing();
			super.append(event);
		}
	};

	private final ScriptedModel model = ScriptedModel.create();

	@BeforeEach
	void listen() {
		this.log.start();
		this.logger.addAppender(this.log);
		this.logger.setLevel(Level.DEBUG);
	}

	@AfterEach
	void stopListening() {
		this.logger.detachAppender(this.log);
		this.logger.setLevel(null);
		MDC.clear();
	}

	@Test
	void eachStepHasALineWithoutWhatWasSaid() {
		this.model.callTools(call("price", "{\"item\":\"tea\"}"), call("prise", "{}")).usage(10, 5).answer("Three");
		run(false, (chat) -> chat.request().conversation("c-7").user("How much?").call());
		assertThat(lines()).containsExactly("Run 1: started in conversation 'c-7'",
				"Run 1: request 1 to 'scripted' with 1 message and 2 tools",
				"Run 1: reply 1 calls 'price', 'prise' after N ms, 10 tokens in and 5 out",
				"Run 1: tool 'price' succeeded after N ms",
				"Run 1: tool 'prise' failed with function_not_found after N ms",
				"Run 1: request 2 to 'scripted' with 4 messages and 2 tools",
				"Run 1: reply 2 answers after N ms, 0 tokens in and 0 out",
				"Run 1: ended as COMPLETED after N ms, 10 tokens in and 5 out");
	}

	@Test
	void aRequestSaysWhatItsPromptLacks() {
		this.model.answer("One").answer("Two");
		Apps.with(this.model).withPropertyValues("toolcall.context.max-tokens=1000").run((context) -> {
			ChatOrchestrator chat = context.getBean(ChatOrchestrator.class);
			chat.request().conversation("c").user("and ".repeat(600)).call();
			chat.request().conversation("c").user("and ".repeat(600)).call();
		});
		assertThat(lines()).contains("Run 1: request 1 to 'scripted' with 1 message and 0 tools",
				"Run 2: request 1 to 'scripted' with 1 message and 0 tools, 2 messages left out and 0 shortened");
	}

	@Test
	void pausesFailuresAndCancellationsAreTold() {
		this.model.callTool("buy", "{}").fail(ModelException.Reason.QUOTA, "No credit").answer("One two three");
		run(false, (chat) -> {
			chat.request().user("Buy").call();
			failsWith(Reason.QUOTA, () -> chat.ask("Again"));
			chat.request().user("Count").stream().blockFirst();
		});
		assertThat(lines()).contains("Run 1: tool 'buy' waits for approval", "Run 2: failed with quota after N ms",
				"Run 3: was cancelled after N ms");
	}

	@Test
	void contentIsShownWhenAskedForAndStaysOnItsLine() {
		this.model.callTool("price", "{\"item\":\"a\\nb\"}").callTool("x\r\nERROR", "{}").answer("y".repeat(5000));
		run(true, (chat) -> chat.ask("It's\u001b[31m\u2028\u202e"));
		assertThat(String.join(" ", lines()))
			.contains("user 'It\\'s\\u001b[31m\\u2028\\u202e'", "result 'a\\nb costs 3'", "'x\\u000d\\nERROR'",
					"text '" + "y".repeat(1000) + "...'")
			.matches("\\p{Print}+");
	}

	@Test
	void theLevelCanChangeWhileTheApplicationRuns() {
		this.model.answer("One").answer("Two").answer("Three");
		this.logger.setLevel(Level.INFO);
		run(true, (chat) -> {
			chat.ask("First");
			this.logger.setLevel(Level.DEBUG);
			chat.ask("Second");
			this.logger.setLevel(Level.INFO);
			chat.ask("Third");
		});
		assertThat(lines().toString()).contains("Second").doesNotContain("First", "Third");
	}

	@Test
	void everyLineHasTheCallersMdc() {
		this.model.callTool("price", "{\"item\":\"tea\"}").answer("Three");
		MDC.put("tenant", "north");
		run(false, (chat) -> chat.ask("How much?"));
		assertThat(this.log.list).hasSize(7)
			.allSatisfy((event) -> assertThat(event.getMDCPropertyMap()).containsEntry("tenant", "north"));
	}

	private void run(boolean content, Consumer<ChatOrchestrator> test) {
		Apps.with(this.model)
			.withBean(Shop.class)
			.withPropertyValues("toolcall.observation.include-content=" + content, "toolcall.tools.parallel=false")
			.run((context) -> test.accept(context.getBean(ChatOrchestrator.class)));
	}

	private List<String> lines() {
		return this.log.list.stream()
			.map((event) -> event.getFormattedMessage().replaceAll("\\d+ ms", "N ms"))
			.toList();
	}

	static class Shop {

		@Tool("Get a price")
		String price(String item) {
			return item + " costs 3";
		}

		@Tool(description = "Buy", approval = true)
		void buy() {
		}

	}

}
