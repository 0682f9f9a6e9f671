package dev.toolcall.review;

import java.time.DayOfWeek;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

import dev.toolcall.chat.ChatException.Reason;
import dev.toolcall.chat.ChatOrchestrator;
import dev.toolcall.chat.ChatRequest;
import dev.toolcall.conversation.ConversationStore;
import dev.toolcall.conversation.InMemoryConversationStore;
import dev.toolcall.review.Review.State;
import dev.toolcall.tool.Tool;
import dev.toolcall.tool.ToolDefinitionException;
import dev.toolcall.tool.ToolFunction;
import dev.toolcall.tool.ToolParameter;
import dev.toolcall.tool.ToolRegistry;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

import org.springframework.boot.test.context.FilteredClassLoader;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.security.core.Authentication;

import static dev.toolcall.support.Failures.failsWith;
import static org.assertj.core.api.Assertions.assertThat;

@ExtendWith(OutputCaptureExtension.class)
class ReviewRuleTests extends SupportDesk {

	private static final String ARGUMENTS = "{\"amount\":5,\"items\":[{\"price\":1},{}]}";

	@Override
	ConversationStore store() {
		return new InMemoryConversationStore();
	}

	@Test
	void ruleThatMeetsANullOrFailsSendsToReviewAndLetsNobodyDecide() {
		Map<String, Boolean> says = new LinkedHashMap<>();
		says.put("#amount < 100 and #requester == 'ann' and #context['tenant'] == 'a'", true);
		says.put("#amount == 5 or #note == 'x'", true);
		says.put("#amount > 100 and #note == 'x'", false);
		says.put("!(#items[0]['price'] == 1)", false);
		says.put("#items.?[#this.isEmpty() or #this['price'] > 100].size() > 1", false);
		says.put("#items.![size()].contains(0) and {'a', 'b'}.contains(#context['tenant'])", true);
		for (String unclear : List.of("#note > 100", "!(#note > 100)", "#note == #context['absent']", "#note != 'x'",
				"#context['absent'] == 'a'", "#items[1]['price'] == 1", "#items.?[#this['price'] > 100].size() > 0",
				"#note?.length() > 3", "{'a'}.contains(#note)", "#items.?[#this['price'] == 7].size() > 0",
				"#items.![#this['price']].contains(7)", "#amount == '5'", "#amount / 0 > 1", "#amount")) {
			says.put(unclear, null);
		}
		app().run((context) -> says.forEach((rule, answer) -> {
			ToolRegistry registry = context.getBean(ToolRegistry.class);
			ChatRequest request = context.getBean(ChatOrchestrator.class).request().context("tenant", "a");
			registry.register(tool("when").reviewer("true").reviewWhen(rule).build());
			registry.register(tool("who").reviewer(rule).build());
			assertThat(ask("ann", request, "when", ARGUMENTS).reviewId() != null).as(rule)
				.isEqualTo(!Boolean.FALSE.equals(answer));
			String id = ask("ann", request, "who", ARGUMENTS).reviewId();
			assertThat(as("bob", () -> context.getBean(Reviews.class).waiting(99, null)).items()
				.stream()
				.anyMatch((review) -> review.id().equals(id))).as(rule).isEqualTo(Boolean.TRUE.equals(answer));
			List.of("when", "who").forEach(registry::remove);
		}));
	}

	@Test
	void enumThatIsComparedWithTextSendsToReviewThoughItIsNeverEqual(CapturedOutput output) {
		node(app().withBean(Parcels.class), (request, reviews) -> {
			assertThat(ask("ann", request, "equal", "{\"day\":\"SUNDAY\"}").reviewId()).isNotNull();
			assertThat(ask("ann", request, "among", "{\"day\":\"SUNDAY\"}").reviewId()).isNotNull();
			assertThat(ask("ann", request, "named", "{\"day\":\"SUNDAY\"}").reviewId()).isNotNull();
			assertThat(ask("ann", request, "named", "{\"day\":\"MONDAY\"}").success()).isTrue();
		});
		assertThat(output).contains("java.time.DayOfWeek", "toString()");
	}

	@Test
	void ruleKeepsAReviewerToTheirTenantAlsoAfterTheDecision() {
		node(app()
			.withPropertyValues("toolcall.tools.overrides.mail.reviewer=hasAuthority('ROLE_' + #context['tenant'])"),
				(request, reviews) -> {
					List.of(user("north", "NORTH"), user("north2", "NORTH"), user("south", "SOUTH"))
						.forEach(this.users::createUser);
					String id = ask("ann", request.context("tenant", "NORTH"), "mail", "{}").reviewId();
					assertThat(as("south", () -> reviews.waiting(9, null)).items()).isEmpty();
					failsWith(Reason.NOT_FOUND, () -> as("south", () -> reviews.approve(id)));
					as("north", () -> reviews.approve(id));
					assertThat(as("north2", () -> reviews.get(id)).state()).isEqualTo(State.DONE);
					failsWith(Reason.NOT_FOUND, () -> as("south", () -> reviews.get(id)));
				});
	}

	@ParameterizedTest
	@CsvSource(delimiter = '|', quoteCharacter = '"', textBlock = """
			refund.reviewer=hasRole('A'           | cannot be evaluated
			refund.reviewer=hasRol('A')           | no function hasRol()
			refund.reviewer=@absent.check(#order) | no bean named absent
			refund.review-when=#amont > 100       | #amont is unknown. Use one of [amount, context, order, requester]
			refund.review-when=amount > 100       | write #amount
			refund.review-when=#amount = 100      | write ==
			mail.review-when=true                 | no reviewer
			""")
	void wrongRuleStopsStartUpAndNamesTheCure(String override, String cure) {
		app().withPropertyValues("toolcall.tools.overrides." + override)
			.run((context) -> assertThat(context).getFailure()
				.isInstanceOf(ToolDefinitionException.class)
				.hasMessageContaining(cure));
	}

	@Test
	void reviewedToolWithNoWayToSignInStopsStartUp() {
		bare().withBean(Till.class)
			.run((context) -> assertThat(context).getFailure().hasMessageContaining("RequesterAuthenticator"));
		app().withClassLoader(new FilteredClassLoader(Authentication.class))
			.run((context) -> assertThat(context).getFailure().hasMessageContaining("spring-boot-starter-security"));
	}

	private static ToolFunction.Builder tool(String name) {
		return ToolFunction.builder(name)
			.parameter(ToolParameter.integer("amount"))
			.parameter(ToolParameter.any("items"))
			.parameter(ToolParameter.string("note").optional())
			.handler((arguments, context) -> "ran");
	}

	static class Parcels {

		@Tool(description = "Send", reviewer = "true", reviewWhen = "#day == 'SUNDAY'")
		void equal(DayOfWeek day) {
		}

		@Tool(description = "Send", reviewer = "true", reviewWhen = "{'SATURDAY', 'SUNDAY'}.contains(#day)")
		void among(DayOfWeek day) {
		}

		@Tool(description = "Send", reviewer = "true", reviewWhen = "#day.toString() == 'SUNDAY'")
		void named(DayOfWeek day) {
		}

	}

}
