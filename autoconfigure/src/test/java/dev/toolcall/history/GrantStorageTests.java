package dev.toolcall.history;

import java.time.DayOfWeek;
import java.time.Duration;
import java.time.MonthDay;
import java.time.Period;
import java.time.Year;
import java.time.YearMonth;
import java.time.ZonedDateTime;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.function.Consumer;
import java.util.stream.Stream;

import dev.toolcall.chat.ChatException.Reason;
import dev.toolcall.chat.ChatOrchestrator;
import dev.toolcall.chat.ChatRequest;
import dev.toolcall.conversation.ConversationStore;
import dev.toolcall.conversation.ConversationStore.Entry;
import dev.toolcall.conversation.ConversationStore.Lease;
import dev.toolcall.conversation.InMemoryConversationStore;
import dev.toolcall.model.ModelException;
import dev.toolcall.support.Apps;
import dev.toolcall.test.ScriptedModel;
import dev.toolcall.tool.ToolFunction;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;

import static dev.toolcall.support.Failures.failsWith;
import static org.assertj.core.api.Assertions.assertThat;

@ExtendWith(OutputCaptureExtension.class)
class GrantStorageTests {

	private final ScriptedModel model = ScriptedModel.create();

	private final ConversationStore store = new InMemoryConversationStore();

	private final List<Object> seen = new ArrayList<>();

	private final ToolFunction pay = ToolFunction.builder("pay")
		.approval(true)
		.handler((arguments, context) -> this.seen.add(context.get("value", Object.class)))
		.build();

	static Stream<Object> keptValues() {
		UUID id = UUID.fromString("0f8fad5b-d9cb-469f-a165-70867728950e");
		ZonedDateTime time = ZonedDateTime.parse("2026-10-25T02:30:00.000000001+01:00[Europe/Berlin]");
		return Stream.of(id, Tier.GOLD, DayOfWeek.MONDAY, time, time.toInstant(), time.toLocalDate(),
				time.toLocalTime(), time.toLocalDateTime(), time.toOffsetDateTime(),
				time.toOffsetDateTime().toOffsetTime(), time.getZone(), time.getOffset(), Duration.ofSeconds(90),
				Period.ofDays(3), Year.of(26), YearMonth.of(12026, 1), MonthDay.of(2, 29), List.of(id, "text", 1),
				Map.of("type", "UUID", "map", Map.of("tree", List.of(id))));
	}

	@ParameterizedTest
	@MethodSource("keptValues")
	void valueComesBackAsItWasGiven(Object value) {
		pauseAndApprove(value);
		assertThat(this.seen).containsExactly(value);
	}

	@Test
	void valueThatCannotBeKeptIsNamedAndNeverStored(CapturedOutput output) {
		pauseAndApprove(List.of(new StringBuilder("s3cret")));
		assertThat(this.seen).containsOnlyNulls();
		assertThat(output).contains("[value] cannot be stored").doesNotContain("s3cret");
	}

	@Test
	void headTakesTheSecondFormatOnlyWhileACallWaitsWithContext() {
		this.model.callTool("pay", "{}").callTool("pay", "{}").answer("Done");
		node((request) -> {
			request.user("Pay").call();
			assertThat(this.store.find("c").state()).startsWith("{\"format\":1");
			String id = request.user("Pay").context("value", 1).call().pendingCalls().get(0).id();
			assertThat(this.store.find("c").state()).startsWith("{\"format\":2");
			request.approve(id).call();
			assertThat(this.store.find("c").state()).startsWith("{\"format\":1");
			assertThat(this.store.read("c", 0, 100)).allMatch((entry) -> entry.format() == 1);
		});
	}

	@Test
	void grantThatAnOlderNodeLeftBehindIsNotAppliedToItsRun() {
		this.model.fail(ModelException.Reason.PROVIDER, "Down").answer("Done");
		node((request) -> {
			failsWith(Reason.PROVIDER, () -> request.user("Hi").model("small").call());
			Lease lease = new Lease("c", "0".repeat(32), Duration.ofMinutes(1));
			this.store.append(lease, this.store.acquire(lease, null).size(),
					List.of(new Entry(1, "{\"step\":\"message\",\"role\":\"user\",\"text\":\"Other\"}", null)), null);
			this.store.release(lease);
			request.call();
			assertThat(this.model.lastRequest().model()).isNull();
		});
	}

	@Test
	void emptyAnswerErasesTheGrantToo() {
		this.model.answer("");
		node((request) -> request.user("Hi").context("value", "s3cret").call());
		assertThat(this.store.find("c").state()).doesNotContain("s3cret");
	}

	private void pauseAndApprove(Object value) {
		this.model.callTool("pay", "{}").answer("Done");
		node((request) -> request.approve(request.user("Pay").context("value", value).call().pendingCalls().get(0).id())
			.call());
	}

	private void node(Consumer<ChatRequest> test) {
		Apps.with(this.model)
			.withBean(ConversationStore.class, () -> this.store)
			.run((context) -> test
				.accept(context.getBean(ChatOrchestrator.class).request().conversation("c").withTools(this.pay)));
	}

	enum Tier {

		GOLD {
			@Override
			public String toString() {
				return "gold";
			}
		}

	}

}
