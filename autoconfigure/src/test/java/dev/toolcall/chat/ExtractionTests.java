package dev.toolcall.chat;

import java.util.List;
import java.util.function.Consumer;

import dev.toolcall.chat.ChatException.Reason;
import dev.toolcall.model.Message;
import dev.toolcall.support.MockProvider;
import dev.toolcall.tool.Tool;
import jakarta.validation.constraints.Min;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

import org.springframework.core.ParameterizedTypeReference;

import static dev.toolcall.support.Failures.failsWith;
import static org.assertj.core.api.Assertions.assertThat;

class ExtractionTests {

	private static final String SUBMIT = "submit_result";

	private static final String JACK = "{\"name\":\"Jack\",\"age\":20}";

	@RegisterExtension
	static final MockProvider provider = new MockProvider();

	@Test
	void forcesOneToolWhoseArgumentsAreTheTypesFields() {
		provider.call(SUBMIT, JACK);
		run((chat) -> {
			assertThat(chat.extract("I'm Jack and I'm 20", Person.class)).isEqualTo(new Person("Jack", 20));
			assertThat(provider.offered(0)).containsExactly(SUBMIT);
			assertThat(provider.request(0).at("/tools/0/function/parameters/properties").propertyNames())
				.containsExactly("name", "age");
			assertThat(provider.request(0).at("/tool_choice/function/name").asString()).isEqualTo(SUBMIT);
			assertThat(provider.requests()).hasSize(1);
		});
	}

	@Test
	void invalidOutputGoesBackWithItsReasons() {
		provider.call(SUBMIT, "{\"name\":\"Jack\",\"age\":-1}").answer("He is twenty.").call(SUBMIT, JACK);
		run((chat) -> {
			assertThat(chat.extract("Jack", Person.class).age()).isEqualTo(20);
			assertThat(provider.request(1).at("/messages/2/content").asString()).contains("validation_error", "age");
		});
	}

	@Test
	void thirdInvalidOutputEndsTheRun() {
		provider.call(SUBMIT, "{}").call(SUBMIT, "{").call(SUBMIT, "{\"name\":\"Jack\"}").call(SUBMIT, JACK);
		run((chat) -> {
			assertThat(failsWith(Reason.INVALID_OUTPUT, () -> chat.extract("Jack", Person.class)))
				.hasMessageContaining("age");
			assertThat(provider.requests()).hasSize(3);
		});
	}

	@Test
	void genericTargetsWork() {
		provider.answer("Warm.");
		run((chat) -> {
			ParameterizedTypeReference<List<Person>> people = new ParameterizedTypeReference<>() {
			};
			failsWith(Reason.PROVIDER, () -> chat.request().user("Jack").tools().extract(people));
			String wrapper = provider.request(0).at("/tools/0/function/parameters/required/0").asString();
			provider.call(SUBMIT, "{\"" + wrapper + "\":[" + JACK + "]}");
			assertThat(chat.request().user("Jack").tools().extract(people)).containsExactly(new Person("Jack", 20));
		});
	}

	@Test
	void modelThatRefusesAForcedChoiceIsAskedForTheCall() {
		provider.error(400, "Thinking may not be enabled when tool_choice forces tool use.").call(SUBMIT, JACK);
		run((chat) -> {
			assertThat(chat.extract("Jack", Person.class).name()).isEqualTo("Jack");
			assertThat(provider.request(1).has("tool_choice")).isFalse();
			assertThat(provider.request(1).get("messages").toString()).contains(SUBMIT);
		});
	}

	@Test
	void requestsToolsComeFirstAndTheHistoryEndsWithTheValue() {
		provider.call("ageOf", "{\"name\":\"Jack\"}").call(SUBMIT, JACK);
		run((chat) -> {
			assertThat(chat.request().user("Jack").conversation("c").extract(Person.class).age()).isEqualTo(20);
			assertThat(provider.offered(0)).containsExactly("ageOf", SUBMIT);
			assertThat(provider.request(0).has("tool_choice")).isFalse();
			assertThat(chat.conversation("c").messages()).hasSize(4).last().isEqualTo(Message.assistant(JACK));
		});
	}

	@Test
	void cutOffOrRefusedOutputThrows() {
		provider.reply("", "length", SUBMIT, JACK).refuse("No.");
		run((chat) -> {
			failsWith(Reason.TRUNCATED, () -> chat.extract("Jack", Person.class));
			failsWith(Reason.REFUSED, () -> chat.extract("Jack", Person.class));
		});
	}

	@Test
	void ownToolIsRunFromPlainTextWithNoFurtherRequest() {
		provider.call("ageOf", "{}").call("ageOf", "{\"name\":\"Jack\"}");
		run((chat) -> {
			assertThat(chat.request().user("How old is Jack?").callTool("ageOf").value()).isEqualTo(20);
			assertThat(provider.requests()).hasSize(2);
			failsWith(Reason.CONFIGURATION, () -> chat.request().user("Go").callTool("absent"));
		});
	}

	private static void run(Consumer<ChatOrchestrator> test) {
		provider.app(Ages.class).run((context) -> test.accept(context.getBean(ChatOrchestrator.class)));
	}

	record Person(String name, @Min(0) int age) {
	}

	static class Ages {

		@Tool("Age")
		int ageOf(String name) {
			return name.length() * 5;
		}

	}

}
