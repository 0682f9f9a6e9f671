package dev.toolcall.review;

import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Supplier;
import java.util.stream.IntStream;

import javax.sql.DataSource;

import dev.toolcall.bridge.OpenAiBridge;
import dev.toolcall.chat.ChatException.Reason;
import dev.toolcall.chat.ChatOrchestrator;
import dev.toolcall.chat.ChatRequest;
import dev.toolcall.chat.ChatResult;
import dev.toolcall.conversation.ConversationStore;
import dev.toolcall.conversation.InMemoryConversationStore;
import dev.toolcall.conversation.Listing;
import dev.toolcall.conversation.ReviewStores;
import dev.toolcall.model.Message;
import dev.toolcall.review.Review.State;
import dev.toolcall.support.Apps;
import dev.toolcall.support.Databases;
import dev.toolcall.support.Samples;
import dev.toolcall.support.View;
import dev.toolcall.test.ScriptedModel;
import dev.toolcall.tool.ToolError;
import dev.toolcall.tool.ToolFilter;
import dev.toolcall.tool.ToolFunction;
import dev.toolcall.tool.ToolInterceptor;
import dev.toolcall.tool.ToolRegistry;
import dev.toolcall.tool.ToolResult;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;
import reactor.core.Disposable;

import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.context.ApplicationListener;
import org.springframework.context.PayloadApplicationEvent;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.jdbc.datasource.DriverManagerDataSource;
import org.springframework.security.authentication.AuthenticationServiceException;
import org.springframework.security.authentication.TestingAuthenticationToken;
import org.springframework.security.core.Authentication;
import org.springframework.security.core.authority.FactorGrantedAuthority;
import org.springframework.security.core.userdetails.MapReactiveUserDetailsService;
import org.springframework.security.core.userdetails.ReactiveUserDetailsService;
import org.springframework.security.core.userdetails.User;
import org.springframework.security.core.userdetails.UserDetails;
import org.springframework.security.core.userdetails.UserDetailsService;

import static dev.toolcall.support.Failures.failsWith;
import static dev.toolcall.test.ScriptedModel.call;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.awaitility.Awaitility.await;

@ExtendWith(OutputCaptureExtension.class)
class ReviewTests extends SupportDesk {

	private final ConversationStore store = new InMemoryConversationStore();

	@Override
	ConversationStore store() {
		return this.store;
	}

	@Test
	void smallCallRunsAtOnceAndOneThatMeetsANullGoesToReview() {
		node((request, reviews) -> {
			assertThat(ask("ann", request, "refund", "{\"order\":\"1\",\"amount\":100}").success()).isTrue();
			assertThat(ask("ann", request, "refund", "{\"order\":\"1\"}").reviewId()).isNotNull();
			assertThat(ask("chief", request.conversation("d"), "refund", LARGE).reviewId()).as("may not call").isNull();
			assertThat(ask("ann", request, "refund", "{\"amount\":500}").reviewId()).as("invalid").isNull();
		});
	}

	@Test
	void conversationWaitsForTwoHundredReviewsAtMost() {
		this.model
			.callTools(IntStream.rangeClosed(101, 301)
				.mapToObj((amount) -> call("refund", "{\"order\":\"1\",\"amount\":" + amount + "}"))
				.toArray(ScriptedModel.Call[]::new))
			.answer("Noted");
		node((request, reviews) -> {
			assertThat(as("ann", () -> request.user("Please").call()).toolResults())
				.filteredOn((result) -> result.reviewId() == null)
				.singleElement()
				.extracting(ToolResult::content)
				.asString()
				.contains("200 calls already wait");
			Listing<Review> all = as("boss", () -> reviews.waiting(1000, null));
			assertThat(all.items()).hasSize(200).map(Review::id).doesNotHaveDuplicates();
			assertThatIllegalArgumentException()
				.isThrownBy(() -> reviews.deny(all.items().get(0).id(), "x".repeat(10_001)));
		});
	}

	@Test
	void nobodyApprovesTheirOwnCallAndStrangersFindNothing() {
		node((request, reviews) -> {
			String id = ask("boss", request, "refund", LARGE).reviewId();
			assertThat(failsWith(Reason.NOT_FOUND, () -> as("boss", () -> reviews.approve(id))))
				.hasMessageContaining("own call");
			String unknown = failsWith(Reason.NOT_FOUND, () -> as("bob", () -> reviews.get("nul\0"))).getMessage();
			for (Supplier<Review> use : List.<Supplier<Review>>of(() -> reviews.get(id), () -> reviews.approve(id),
					() -> reviews.deny(id, null))) {
				assertThat(failsWith(Reason.NOT_FOUND, () -> as("bob", use))).hasMessage(unknown);
				assertThat(failsWith(Reason.NOT_FOUND, use::get)).hasMessage(unknown);
			}
			failsWith(Reason.NOT_FOUND, () -> as("boss", () -> request.approve(id).call()));
			assertThat(as("boss", () -> reviews.deny(id, null)).state()).isEqualTo(State.WITHDRAWN);
			failsWith(Reason.NOT_FOUND, () -> as("chief", () -> reviews.approve(id)));
			assertThatIllegalArgumentException().isThrownBy(() -> reviews.waiting(0, null));
			assertThatIllegalArgumentException().isThrownBy(() -> reviews.waiting(1, "x"));
			assertThat(this.till.ran).isEmpty();
		});
	}

	@Test
	void callHasTheRightsThatItsRequesterHadAndStillHas() {
		node((request, reviews) -> {
			String promoted = refund(request);
			String demoted = refund(request.conversation("d"));
			String disabled = refund(request.conversation("e"));
			this.users.updateUser(user("ann", "USER", "ADMIN"));
			as("boss", () -> reviews.approve(promoted));
			this.users.updateUser(user("ann", "ADMIN"));
			assertThat(as("boss", () -> reviews.approve(demoted)).result()).contains("permission_denied");
			this.users.updateUser(User.withUserDetails(user("ann", "USER")).disabled(true).build());
			assertThat(as("boss", () -> reviews.approve(disabled)).state()).isEqualTo(State.FAILED);
			assertThat(this.till.ran).containsExactly("refund 500 ann [ROLE_USER] null null");
		});
	}

	@Test
	void factorsOfTheSignInStayWithTheCallUnderAReactiveUserStore() {
		UserDetails ann = user("ann", "USER");
		Authentication twoFactors = token(ann).toBuilder()
			.authorities((all) -> all.add(FactorGrantedAuthority.fromAuthority("FACTOR_OTT")))
			.build();
		node(bare().withBean(Till.class, () -> this.till)
			.withBean(ReactiveUserDetailsService.class, () -> new MapReactiveUserDetailsService(ann)),
				(request, reviews) -> {
					this.model.callTool("refund", LARGE).answer("Noted");
					String id = as(twoFactors, () -> request.user("Please").call()).toolResults().get(0).reviewId();
					as("boss", () -> reviews.approve(id));
					assertThat(this.till.ran).singleElement().asString().contains("[ROLE_USER, FACTOR_OTT]");
				});
	}

	@Test
	void callThatCouldNotBeRunLaterIsRefusedWhenItIsMade(CapturedOutput output) {
		ToolFunction passing = ToolFunction.builder("passing")
			.reviewer("true")
			.handler((arguments, context) -> "")
			.build();
		node((request, reviews) -> {
			this.model.callTool("refund", LARGE).answer("No").callTool("ship", "{}").answer("No");
			ToolResult token = as(new TestingAuthenticationToken("ann", "", "ROLE_USER"),
					() -> request.user("Please").call())
				.toolResults()
				.get(0);
			ToolResult anonymous = request.conversation("d").user("Please").call().toolResults().get(0);
			assertThat(List.of(token, anonymous, ask("ann", request.withTools(passing), "passing", "{}"))).allMatch(
					(result) -> result.reviewId() == null && result.error().type() == ToolError.Type.PERMISSION_DENIED);
		});
		assertThat(output).contains("Declare a RequesterAuthenticator", "not signed in",
				"not in the application's ToolRegistry");
		assertThat(this.till.events).isEmpty();
	}

	@Test
	void authenticatorThatIsDownOrAToolThatIsOffLeavesTheReviewWaiting() {
		AtomicBoolean down = new AtomicBoolean();
		RequesterAuthenticator directory = (name) -> {
			if (down.get()) {
				throw new AuthenticationServiceException("Down");
			}
			return new TestingAuthenticationToken(name, "", "ROLE_USER");
		};
		app().withBean(RequesterAuthenticator.class, () -> directory).run((context) -> {
			Reviews reviews = context.getBean(Reviews.class);
			ToolRegistry registry = context.getBean(ToolRegistry.class);
			String id = as("ann", () -> registry.invoke("refund", LARGE)).reviewId();
			down.set(true);
			failsWith(Reason.CONFIGURATION, () -> as("boss", () -> reviews.approve(id)));
			down.set(false);
			registry.setEnabled("refund", false);
			failsWith(Reason.CONFIGURATION, () -> as("boss", () -> reviews.approve(id)));
			registry.setEnabled("refund", true);
			assertThat(as("boss", () -> reviews.approve(id)).state()).isEqualTo(State.DONE);
		});
	}

	@Test
	void filterThatNowHidesTheToolStopsTheCall() {
		AtomicBoolean open = new AtomicBoolean(true);
		ToolFilter filter = (tools, run) -> (open.get() && run.get("tenant", String.class) != null) ? tools : List.of();
		node(app().withBean(ToolFilter.class, () -> filter), (request, reviews) -> {
			String first = refund(request.context("tenant", "a"));
			String second = refund(request.context("tenant", "b"));
			assertThat(as("boss", () -> reviews.approve(first)).state()).isEqualTo(State.DONE);
			open.set(false);
			assertThat(as("boss", () -> reviews.approve(second)).state()).isEqualTo(State.FAILED);
		});
	}

	@ParameterizedTest
	@EnumSource(View.class)
	void reviewIsNoAnswerAndCallsAfterASequentialOneAreSkipped(View view) {
		this.model.callTools(call("cancel", "{}"), call("mail", "{}")).answer("It waits");
		node((request, reviews) -> {
			ChatResult result = as("ann", () -> view.run(request.user("Cancel")));
			assertThat(result.text()).isEqualTo("It waits");
			assertThat(result.toolResults().get(1).content()).contains("not run", "review");
			assertThat(this.till.ran).isEmpty();
		});
	}

	@Test
	void requesterConfirmsFirstAndNoWayInSkipsTheReview() {
		this.model.callTool("close", "{\"account\":\"1\"}").answer("It waits");
		app().run((context) -> {
			ChatRequest request = context.getBean(ChatOrchestrator.class).request();
			String pending = as("ann", () -> request.user("Close").call()).pendingCalls().get(0).id();
			assertThat(this.till.events).isEmpty();
			String id = as("ann", () -> request.approve(pending).call()).toolResults().get(0).reviewId();
			assertThat(as("ann", () -> context.getBean(OpenAiBridge.class)
				.execute(
						"[{\"id\":\"1\",\"function\":{\"name\":\"cancel\"}},{\"id\":\"2\",\"function\":{\"name\":\"mail\"}}]")))
				.map((result) -> result.reviewId() != null)
				.containsExactly(true, false);
			assertThat(this.till.ran).isEmpty();
			assertThat(as("boss", () -> context.getBean(Reviews.class).approve(id)).state()).isEqualTo(State.DONE);
		});
		ToolRegistry alone = ToolRegistry.create();
		alone.registerAnnotated(this.till);
		assertThat(alone.invoke("cancel", "{}").success()).isFalse();
		assertThat(this.till.ran).containsExactly("close");
	}

	@Test
	void slowCallOutlivesItsLeaseAndItsReviewerWhileTheConversationGoesOn() {
		node((request, reviews) -> {
			String id = ask("ann", request, "ship", "{}").reviewId();
			Disposable reviewer = as("boss", () -> reviews.approveAsync(id)).subscribe();
			this.till.gate.awaitEntry();
			reviewer.dispose();
			await().atMost(View.PATIENCE).until(() -> ReviewStores.beside(this.store, null).find(id).version() > 5);
			this.model.answer("Under way").answer("Shipped");
			as("ann", () -> request.user("Well?").call());
			assertThat(notices()).isEmpty();
			this.till.gate.open();
			await().atMost(View.PATIENCE).until(() -> this.till.events.contains(State.DONE));
			assertThat(as("ann", request::call).text()).isEqualTo("Shipped");
			assertThat(notices()).hasSize(1);
		}, "toolcall.conversations.lease=900ms");
		assertThat(this.till.events).containsExactly(State.WAITING, State.RUNNING, State.DONE);
	}

	@Test
	void timeOutIsAnUnknownOutcomeAndAFailingListenerChangesNothing() {
		ApplicationListener<PayloadApplicationEvent<Object>> broken = ApplicationListener.forPayload((payload) -> {
			throw new IllegalStateException("No mail today");
		});
		node(app().withInitializer((context) -> context.addApplicationListener(broken))
			.withPropertyValues("toolcall.tools.overrides.ship.timeout=50ms"), (request, reviews) -> {
				String id = ask("ann", request, "ship", "{}").reviewId();
				assertThat(as("boss", () -> reviews.approve(id)).state()).isEqualTo(State.OUTCOME_UNKNOWN);
			});
	}

	@Test
	void outcomeIsTextAloneAndSaysThatItsFileIsLeftOut() {
		ToolInterceptor receipt = (invocation, next) -> next.map(
				(result) -> (result.reviewId() != null) ? result : invocation.succeed(Samples.pdf("receipt.pdf", 100)));
		node(app().withBean(ToolInterceptor.class, () -> receipt), (request, reviews) -> {
			String id = refund(request);
			assertThat(as("boss", () -> reviews.approve(id)).result()).contains("'receipt.pdf'", "only text");
		});
	}

	@Test
	void runThatOnlyTellsAnOutcomeHasNoToolUnlessItNamesSome() {
		node((request, reviews) -> {
			String first = refund(request.tools("refund"));
			String second = refund(request.tools("refund").context("tenant", "b"));
			as("boss", () -> reviews.approve(first));
			this.model.callTool("mail", "{}").answer("It is done").answer("It was denied");
			assertThat(as("ann", request::call).text()).isEqualTo("It is done");
			assertThat(this.model.offeredTools()).isEmpty();
			assertThat(this.till.ran).doesNotContain("mail");
			as("boss", () -> reviews.deny(second, null));
			as("ann", request.tools("mail")::call);
			assertThat(this.model.offeredTools()).containsExactly("mail");
			failsWith(Reason.CONFIGURATION, () -> as("ann", request::call));
		});
	}

	@Test
	void outcomeThatAFailedRunLeftIsToldWithNoToolEither() {
		node((request, reviews) -> {
			String id = refund(request.tools("refund"));
			as("boss", () -> reviews.approve(id));
			failsWith(Reason.CONFIGURATION, () -> as("ann", request.tools("misspelt")::call));
			this.model.answer("It is done").answer("Bye");
			as("ann", request::call);
			assertThat(notices()).hasSize(1);
			assertThat(this.model.offeredTools()).isEmpty();
			as("ann", request.user("Thanks")::call);
			assertThat(this.model.offeredTools()).contains("mail");
		});
	}

	@ParameterizedTest
	@ValueSource(strings = { "toolcall.enabled=true", "toolcall.context.max-tokens=100000" })
	void runThatHearsOfAnOutcomeMidwayKeepsItsGrantAndSeesAllItsCalls(String setting) {
		ToolFunction sign = ToolFunction.builder("sign")
			.keepCall(false)
			.approval(true)
			.handler((arguments, context) -> "Signed")
			.build();
		node((plain, reviews) -> {
			ChatRequest request = plain.withTools(sign);
			String id = refund(request);
			this.model.callTool("sign", "{}").answer("Both are done").answer("Bye");
			String pending = as("ann", request.tools("mail").user("Sign")::call).pendingCalls().get(0).id();
			as("boss", () -> reviews.approve(id));
			as("ann", request.approve(pending)::call);
			assertThat(notices()).hasSize(1);
			assertThat(this.model.offeredTools()).containsExactly("mail", "sign");
			assertThat(this.model.lastRequest().messages()).map(Message::text).contains("Signed");
			as("ann", request.user("Thanks")::call);
			assertThat(this.model.lastRequest().messages()).map(Message::text).doesNotContain("Signed");
		}, setting);
	}

	@Test
	void callOfANestedRunOnASecondOrchestratorGoesToReviewToo() {
		app().run((context) -> {
			ChatOrchestrator second = context.getBean(ChatOrchestrator.Builder.class).tools("refund").build();
			ToolFunction delegate = ToolFunction.builder("delegate")
				.handler((arguments, call) -> second.request()
					.user("Refund")
					.callAsync()
					.map((result) -> result.toolResults().get(0).reviewId()))
				.build();
			this.model.callTool("delegate", "{}").callTool("refund", LARGE).answer("Waits").answer("Noted");
			ChatRequest outer = context.getBean(ChatOrchestrator.class).request().withTools(delegate).user("Go");
			String id = as("ann", outer::call).toolResults().get(0).content();
			assertThat(this.till.ran).isEmpty();
			as("boss", () -> context.getBean(Reviews.class).approve(id));
			assertThat(this.till.ran).containsExactly("refund 500 ann [ROLE_USER] null null");
		});
	}

	@Test
	void outcomeOfAnUntrustedToolMarksTheConversation() {
		node((request, reviews) -> {
			String id = refund(request);
			as("boss", () -> reviews.approve(id));
			this.model.callTool("mail", "{}");
			assertThat(as("ann", () -> request.user("Well?").call()).pendingAfterUntrustedText()).isTrue();
		}, "toolcall.tools.overrides.refund.untrusted=true");
	}

	@Test
	void conversationsWorkWithoutTheTableAndReviewsNameItsScript(CapturedOutput output) {
		DataSource database = new DriverManagerDataSource(Databases.h2());
		ConversationStore store = Databases.migrate(database);
		new JdbcTemplate(database).execute("DROP TABLE toolcall_review");
		node(Apps.with(this.model)
			.withBean(ConversationStore.class, () -> store)
			.withBean(UserDetailsService.class, () -> this.users)
			.withBean(Till.class), (request, reviews) -> {
				assertThat(output).contains("schema-h2-3-reviews.sql");
				assertThat(ask("ann", request, "refund", LARGE))
					.matches((result) -> !result.success() && result.reviewId() == null);
				assertThat(ask("ann", request, "mail", "{}").success()).isTrue();
				assertThat(failsWith(Reason.STORAGE, () -> as("boss", () -> reviews.waiting(1, null))))
					.hasMessageContaining("3-reviews.sql");
			});
	}

}
