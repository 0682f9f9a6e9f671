package dev.toolcall.review;

import java.math.BigDecimal;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Supplier;

import dev.toolcall.chat.ChatOrchestrator;
import dev.toolcall.chat.ChatRequest;
import dev.toolcall.conversation.ConversationStore;
import dev.toolcall.model.Message;
import dev.toolcall.review.Review.State;
import dev.toolcall.support.Apps;
import dev.toolcall.support.Gate;
import dev.toolcall.test.ScriptedModel;
import dev.toolcall.tool.Tool;
import dev.toolcall.tool.ToolContext;
import dev.toolcall.tool.ToolParam;
import dev.toolcall.tool.ToolResult;
import org.slf4j.MDC;

import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.context.event.EventListener;
import org.springframework.security.access.prepost.PreAuthorize;
import org.springframework.security.authentication.UsernamePasswordAuthenticationToken;
import org.springframework.security.core.Authentication;
import org.springframework.security.core.context.SecurityContextHolder;
import org.springframework.security.core.userdetails.User;
import org.springframework.security.core.userdetails.UserDetails;
import org.springframework.security.core.userdetails.UserDetailsService;
import org.springframework.security.provisioning.InMemoryUserDetailsManager;

/**
 * Nodes of a support desk that share a store, their users, and notes of what happened.
 */
abstract class SupportDesk {

	static final String LARGE = "{\"order\":\"17\",\"amount\":500}";

	final ScriptedModel model = ScriptedModel.create();

	final InMemoryUserDetailsManager users = users();

	final Till till = new Till();

	abstract ConversationStore store();

	static InMemoryUserDetailsManager users() {
		return new InMemoryUserDetailsManager(user("ann", "USER"), user("bob", "USER"),
				user("boss", "USER", "SUPERVISOR"), user("chief", "SUPERVISOR"));
	}

	static UserDetails user(String name, String... roles) {
		return User.withUsername(name).password("{noop}x").roles(roles).build();
	}

	static <T> T as(Authentication caller, Supplier<T> work) {
		SecurityContextHolder.getContext().setAuthentication(caller);
		try {
			return work.get();
		}
		finally {
			SecurityContextHolder.clearContext();
		}
	}

	static Authentication token(UserDetails user) {
		return UsernamePasswordAuthenticationToken.authenticated(user, null, user.getAuthorities());
	}

	<T> T as(String name, Supplier<T> work) {
		return as(token(this.users.loadUserByUsername(name)), work);
	}

	ApplicationContextRunner bare() {
		return Apps.with(this.model).withBean(ConversationStore.class, this::store);
	}

	ApplicationContextRunner app() {
		return bare().withBean(UserDetailsService.class, () -> this.users).withBean(Till.class, () -> this.till);
	}

	void node(Scene scene, String... properties) {
		node(app().withPropertyValues(properties), scene);
	}

	void node(ApplicationContextRunner app, Scene scene) {
		app.run((context) -> scene.play(context.getBean(ChatOrchestrator.class).request().conversation("c"),
				context.getBean(Reviews.class)));
	}

	/** Have the model make one call for a user, and return its result. */
	ToolResult ask(String user, ChatRequest request, String tool, String arguments) {
		this.model.callTool(tool, arguments).answer("Noted");
		return as(user, () -> request.user("Please").call()).toolResults().get(0);
	}

	String refund(ChatRequest request) {
		return ask("ann", request, "refund", LARGE).reviewId();
	}

	List<String> notices() {
		return this.model.lastRequest()
			.messages()
			.stream()
			.map(Message::text)
			.filter((text) -> text.startsWith("[Notice"))
			.toList();
	}

	interface Scene {

		void play(ChatRequest request, Reviews reviews) throws Exception;

	}

	static class Till {

		final List<String> ran = new CopyOnWriteArrayList<>();

		final List<State> events = new CopyOnWriteArrayList<>();

		final Gate gate = new Gate();

		@Tool(description = "Refund", reviewer = "hasRole('SUPERVISOR')", reviewWhen = "#amount > 100")
		@PreAuthorize("hasRole('USER')")
		String refund(String order, @ToolParam(required = false) BigDecimal amount, ToolContext context) {
			Authentication caller = SecurityContextHolder.getContext().getAuthentication();
			this.ran.add(String.join(" ", "refund", String.valueOf(amount), caller.getName(),
					caller.getAuthorities().stream().map((one) -> one.getAuthority()).toList().toString(),
					String.valueOf(context.get("tenant", String.class)), String.valueOf(MDC.get("request"))));
			return "Refunded " + amount;
		}

		@Tool(description = "Ship", reviewer = "hasRole('SUPERVISOR')")
		String ship() throws InterruptedException {
			this.ran.add("ship");
			return this.gate.pass();
		}

		@Tool(description = "Cancel", reviewer = "hasRole('SUPERVISOR')", sequential = true, returnDirect = true)
		String cancel() {
			this.ran.add("cancel");
			return "Cancelled";
		}

		@Tool(description = "Close", reviewer = "hasRole('SUPERVISOR')", approval = true)
		void close(String account) {
			this.ran.add("close");
		}

		@Tool("Mail")
		void mail() {
			this.ran.add("mail");
		}

		@EventListener
		void changed(Review review) {
			this.events.add(review.state());
		}

	}

}
