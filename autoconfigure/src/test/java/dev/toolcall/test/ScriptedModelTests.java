package dev.toolcall.test;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;

import dev.toolcall.chat.ChatEvent;
import dev.toolcall.chat.ChatException.Reason;
import dev.toolcall.chat.ChatOrchestrator;
import dev.toolcall.chat.ChatResult;
import dev.toolcall.model.ChatModel;
import dev.toolcall.model.Message;
import dev.toolcall.model.ModelException;
import dev.toolcall.tool.Tool;
import org.junit.jupiter.api.Test;

import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.boot.jdbc.autoconfigure.DataSourceAutoConfiguration;
import org.springframework.boot.test.context.SpringBootTest;
import org.springframework.context.annotation.Bean;
import org.springframework.core.ParameterizedTypeReference;

import static dev.toolcall.support.Failures.failsWith;
import static dev.toolcall.test.ScriptedModel.call;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;

/**
 * Written as an application's tests would be: they share one context, and none resets it.
 */
@SpringBootTest(classes = ScriptedModelTests.App.class, webEnvironment = SpringBootTest.WebEnvironment.NONE,
		properties = "toolcall.base-url=http://127.0.0.1:9/v1")
class ScriptedModelTests {

	@Autowired
	private ScriptedModel model;

	@Autowired
	private ChatOrchestrator orchestrator;

	@Test
	void replacesTheRealModel(@Autowired List<ChatModel> models) {
		assertThat(models).containsExactly(this.model);
	}

	@Test
	void runsRealToolsAndRemembersWhatItWasOfferedAndTold() {
		this.model.callTool("price", "{\"item\":\"tea\"}").answer("Three");
		assertThat(this.orchestrator.ask("How much?")).isEqualTo("Three");
		assertThat(this.model.requests()).hasSize(2);
		assertThat(this.model.requests().get(0).messages()).containsExactly(Message.user("How much?"));
		assertThat(this.model.offeredTools()).containsExactly("price");
		assertThat(this.model.toolResults()).containsExactly("tea costs 3");
	}

	@Test
	void makesSeveralCallsInOneReply() {
		this.model.callTools(call("price", "{\"item\":\"tea\"}"), call("price", "{"))
			.usage(7, 2)
			.answerWith((request) -> "Saw " + request.messages().size());
		ChatResult result = this.orchestrator.request().user("Both?").call();
		assertThat(result.text()).isEqualTo("Saw 4");
		assertThat(result.usage().totalTokens()).isEqualTo(9);
		assertThat(this.model.toolResults().get(1)).contains("invalid_json");
	}

	@Test
	void givesValuesOfAnyTypeToExtract() {
		record Item(String name) {
		}
		record Amount(int value) {
		}
		this.model.extraction("{}").extraction("{\"name\":\"tea\"}");
		assertThat(this.orchestrator.extract("Tea", Item.class)).isEqualTo(new Item("tea"));
		assertThat(this.model.toolResults()).singleElement().asString().contains("validation_error");
		this.model.extraction("{ \"value\": 3}").extraction("[1, 2]").extraction("{\"tea\":3}");
		assertThat(this.orchestrator.extract("Three", Amount.class)).isEqualTo(new Amount(3));
		assertThat(this.orchestrator.extract("One, two", int[].class)).containsExactly(1, 2);
		assertThat(this.orchestrator.request()
			.user("Tea is three")
			.extract(new ParameterizedTypeReference<Map<String, Integer>>() {
			})).isEqualTo(Map.of("tea", 3));
	}

	@Test
	void anExtractionThatNobodyAskedForFailsItsRun() {
		this.model.extraction("{}");
		assertThat(failsWith(Reason.CONFIGURATION, () -> this.orchestrator.ask("How much?")))
			.hasMessageContaining("extract(...)");
	}

	@Test
	void streamsInPieces() {
		this.model.callTool("price", "{\"item\":\"tea\"}").answer("It costs three");
		List<ChatEvent> events = this.orchestrator.request().user("How much?").stream().collectList().block();
		assertThat(events).containsSubsequence(new ChatEvent.ToolCallStarted("call_1", "price"),
				new ChatEvent.ToolArgumentsDelta("call_1", "{\"item\":"), new ChatEvent.TextDelta("It "),
				new ChatEvent.TextDelta("costs "), new ChatEvent.TextDelta("three"));
	}

	@Test
	void failsRefusesAndCutsOffAsAProviderWould() {
		this.model.fail(ModelException.Reason.RATE_LIMITED, "Slow down").refuse("No").truncate("It co");
		for (Reason reason : List.of(Reason.RATE_LIMITED, Reason.REFUSED, Reason.TRUNCATED)) {
			failsWith(reason, () -> this.orchestrator.ask("How much?"));
		}
	}

	@Test
	void breaksOffInTheMiddleOfAStream() {
		this.model.breakOffAfter("It costs");
		List<ChatEvent> events = new ArrayList<>();
		failsWith(Reason.TRANSPORT, this.orchestrator.request().user("?").stream().doOnNext(events::add)::blockLast);
		assertThat(events).containsExactly(new ChatEvent.TextDelta("It "), new ChatEvent.TextDelta("costs"));
	}

	@Test
	void aScriptThatRunsOutSaysWhere() {
		this.model.callTool("price", "{\"item\":\"tea\"}");
		assertThat(failsWith(Reason.CONFIGURATION, () -> this.orchestrator.ask("How much?")))
			.hasMessageContainingAll("ran out", "request 2", "tea costs 3");
		assertThatExceptionOfType(AssertionError.class).isThrownBy(this.model::verify).withMessageContaining("ran out");
	}

	@Test
	void verifyNamesTheStepsLeftOverAndTheyAreNotReportedTwice() {
		this.model.answer("One").answer("Two");
		this.orchestrator.ask("Count");
		assertThatExceptionOfType(AssertionError.class).isThrownBy(this.model::verify)
			.withMessageContaining("[answer \"Two\"]");
	}

	@EnableAutoConfiguration(exclude = DataSourceAutoConfiguration.class)
	static class App {

		@Bean
		ScriptedModel model() {
			return ScriptedModel.create();
		}

		@Tool("Get a price")
		String price(String item) {
			return item + " costs 3";
		}

	}

}
