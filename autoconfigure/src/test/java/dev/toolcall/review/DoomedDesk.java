package dev.toolcall.review;

import java.util.List;
import java.util.Map;
import java.util.concurrent.Semaphore;
import java.util.function.Supplier;

import javax.sql.DataSource;

import dev.toolcall.chat.ChatOrchestrator;
import dev.toolcall.chat.ChatRequest;
import dev.toolcall.chat.ChatResult;
import dev.toolcall.conversation.ConversationStore;
import dev.toolcall.conversation.JdbcConversationStore;
import dev.toolcall.model.Message;
import dev.toolcall.model.ModelEvent;
import dev.toolcall.model.ModelReply;
import dev.toolcall.model.ModelRequest;
import dev.toolcall.model.ToolCall;
import dev.toolcall.model.Usage;
import dev.toolcall.review.Review.State;
import dev.toolcall.support.Apps;
import dev.toolcall.support.Databases;
import dev.toolcall.tool.Tool;
import dev.toolcall.tool.ToolInterceptor;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.context.event.EventListener;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.security.authentication.TestingAuthenticationToken;
import org.springframework.security.core.Authentication;

import static dev.toolcall.test.ScriptedModel.call;

/**
 * A process that brings one review to each point, in each database that it is given, and
 * stops there until it is killed. A call's order is the name of its point.
 */
final class DoomedDesk {

	static final String READY = "All have stopped";

	private static final Semaphore stopped = new Semaphore(0);

	private static volatile Point target;

	private DoomedDesk() {
	}

	public static void main(String[] urls) {
		reach(List.of(urls));
	}

	/** A node that answers with all that its model was told. */
	static ApplicationContextRunner node(DataSource database) {
		return Apps.with(DoomedDesk::reply)
			.withPropertyValues("toolcall.conversations.lease=1s", "toolcall.tools.timeout=10m")
			.withBean(ConversationStore.class, () -> new JdbcConversationStore(database))
			.withBean(RequesterAuthenticator.class, () -> DoomedDesk::signIn)
			.withBean(ToolInterceptor.class,
					() -> (call, next) -> next
						.doOnNext((result) -> at(result.success() ? Point.BEFORE_RESULT_IS_STORED : null)))
			.withBean(Payments.class, () -> new Payments(new JdbcTemplate(database)));
	}

	static <T> T as(String name, Supplier<T> work) {
		return SupportDesk.as(new TestingAuthenticationToken(name, "", "ROLE_" + name), work);
	}

	private static void reach(List<String> urls) {
		if (urls.isEmpty()) {
			System.out.println(READY);
			new Semaphore(0).acquireUninterruptibly();
		}
		node(Databases.pool(urls.get(0))).run((context) -> {
			for (Point point : Point.values()) {
				ChatRequest request = context.getBean(ChatOrchestrator.class)
					.request()
					.conversation(point.name())
					.user(point.name());
				target = point.isInTheRun() ? point : null;
				Mono<ChatResult> run = as("ann", request::callAsync);
				String id = point.isInTheRun() ? null : run.block().toolResults().get(0).reviewId();
				target = point;
				(point.isInTheRun() ? run : as("boss", () -> context.getBean(Reviews.class).approveAsync(id)))
					.subscribe();
				stopped.acquire();
			}
			reach(urls.subList(1, urls.size()));
		});
	}

	private static Flux<ModelEvent> reply(ModelRequest request) {
		List<Message> messages = request.messages();
		Message reply = (messages.size() == 1)
				? Message.assistant("",
						List.of(new ToolCall("1", "pay", "{\"order\":\"" + messages.get(0).text() + "\"}")), null)
				: Message.assistant("Told: "
						+ messages.stream().filter((message) -> message.role() != Message.Role.ASSISTANT).toList());
		return Flux.just(new ModelEvent.Finished(ModelReply.of(reply, Usage.NONE)));
	}

	private static Authentication signIn(String name) {
		at(Point.BEFORE_REVIEW_IS_STORED);
		at(Point.BEFORE_CLAIM);
		return new TestingAuthenticationToken(name, "", "ROLE_" + name);
	}

	private static void at(Point point) {
		if (point != null && point == target) {
			stopped.release();
			new Semaphore(0).acquireUninterruptibly();
		}
	}

	enum Point {

		BEFORE_REVIEW_IS_STORED, BEFORE_MODEL_IS_TOLD, BEFORE_CLAIM, BEFORE_TOOL, INSIDE_TOOL, BEFORE_RESULT_IS_STORED,
		AFTER_RESULT_IS_STORED;

		boolean isInTheRun() {
			return compareTo(BEFORE_CLAIM) < 0;
		}

	}

	static class Payments {

		private final JdbcTemplate jdbc;

		Payments(JdbcTemplate jdbc) {
			this.jdbc = jdbc;
		}

		@Tool(description = "Pay", reviewer = "hasRole('boss')")
		String pay(String order) {
			this.jdbc.update("INSERT INTO payment VALUES (?)", order);
			at(Point.INSIDE_TOOL);
			return "paid";
		}

		@EventListener
		void changed(Review review) {
			at(Map
				.of(State.WAITING, Point.BEFORE_MODEL_IS_TOLD, State.RUNNING, Point.BEFORE_TOOL, State.DONE,
						Point.AFTER_RESULT_IS_STORED)
				.get(review.state()));
		}

	}

}
