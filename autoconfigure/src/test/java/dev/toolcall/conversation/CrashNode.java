package dev.toolcall.conversation;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.concurrent.Semaphore;

import dev.toolcall.chat.ChatException;
import dev.toolcall.chat.ChatOrchestrator;
import dev.toolcall.chat.ChatRequest;
import dev.toolcall.conversation.ConversationStore.Lease;
import dev.toolcall.model.Message;
import dev.toolcall.model.ModelEvent;
import dev.toolcall.model.ModelRequest;
import dev.toolcall.support.Apps;
import dev.toolcall.support.Databases;
import dev.toolcall.test.ScriptedModel;
import dev.toolcall.tool.Tool;
import dev.toolcall.tool.ToolContext;
import org.aopalliance.intercept.MethodInterceptor;
import org.aopalliance.intercept.MethodInvocation;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Schedulers;

import org.springframework.aop.framework.ProxyFactory;
import org.springframework.jdbc.core.JdbcTemplate;

/**
 * An application in a process of its own. It takes lines of {@code key verb conversation
 * argument}, and prints {@code > key outcome}. If it is doomed, each conversation stops
 * for good at the point that its id ends in.
 */
final class CrashNode {

	private final JdbcTemplate jdbc;

	private final boolean doomed;

	private CrashNode(JdbcTemplate jdbc, boolean doomed) {
		this.jdbc = jdbc;
		this.doomed = doomed;
	}

	public static void main(String[] args) {
		var pool = Databases.pool(args[0]);
		CrashNode node = new CrashNode(new JdbcTemplate(pool), Boolean.parseBoolean(args[1]));
		ProxyFactory store = new ProxyFactory(ConversationStore.class, (MethodInterceptor) node::aroundStore);
		store.setTarget(new JdbcConversationStore(pool));
		Apps.with(node::reply)
			.withBean(CrashNode.class, () -> node)
			.withBean(ConversationStore.class, () -> (ConversationStore) store.getProxy())
			.withPropertyValues("toolcall.conversations.lease=2s", "toolcall.tools.timeout=10m")
			.run((context) -> serve(context.getBean(ChatOrchestrator.class)));
	}

	@Tool("Pay")
	String pay(ToolContext context) {
		this.jdbc.update("INSERT INTO payment VALUES (?, ?)", context.conversationId(), context.idempotencyKey());
		reach(context.conversationId(), Point.INSIDE_TOOL);
		return "paid";
	}

	@Tool(description = "Pay, once approved", approval = true)
	String payApproved(ToolContext context) {
		return pay(context);
	}

	@Tool(description = "Pay, under a key", idempotent = true)
	String payIdempotent(ToolContext context) {
		return pay(context);
	}

	private static void serve(ChatOrchestrator chat) throws IOException {
		BufferedReader commands = new BufferedReader(new InputStreamReader(System.in, StandardCharsets.UTF_8));
		for (String line = commands.readLine(); line != null; line = commands.readLine()) {
			String[] words = line.split(" ", -1);
			ChatRequest request = words[1].equals("approve") ? chat.request().approve(words[3])
					: chat.request().conversation(words[2]).user(words[3]);
			request.option("conversation", words[2])
				.callAsync()
				.map((result) -> result.pendingCalls().isEmpty() ? result.text() : result.pendingCalls().get(0).id())
				.onErrorResume(ChatException.class, (ex) -> Mono.just(ex.reason().name()))
				.subscribe((outcome) -> System.out.println("> " + words[0] + " " + outcome));
		}
		// The test has gone, and stopped conversations would hold up a shutdown.
		Runtime.getRuntime().halt(0);
	}

	/** Calls the tool that the user names, and else repeats the results that it sees. */
	private Flux<ModelEvent> reply(ModelRequest request) {
		return Flux.defer(() -> {
			String id = (String) request.options().get("conversation");
			Message last = request.messages().get(request.messages().size() - 1);
			if (last.role() == Message.Role.USER && last.text().startsWith("pay")) {
				return ScriptedModel.create().callTool(last.text(), "{}").exchange(request);
			}
			reach(id, Point.AFTER_RESULT_IS_STORED);
			List<String> results = request.messages()
				.stream()
				.filter((message) -> message.role() == Message.Role.TOOL)
				.map(Message::text)
				.toList();
			long calls = request.messages().stream().mapToLong((message) -> message.toolCalls().size()).sum();
			return ScriptedModel.create()
				.answer((calls == results.size()) ? "saw " + results : "400")
				.exchange(request);
		}).subscribeOn(Schedulers.boundedElastic());
	}

	private Object aroundStore(MethodInvocation call) throws Throwable {
		if (!call.getMethod().getName().equals("append")) {
			return call.proceed();
		}
		String id = ((Lease) call.getArguments()[0]).conversationId();
		String entries = call.getArguments()[2].toString();
		boolean start = entries.contains("\"step\":\"started\"");
		if (start || entries.contains("\"step\":\"result\"")) {
			reach(id, start ? Point.BEFORE_START_IS_STORED : Point.BEFORE_RESULT_IS_STORED);
		}
		Object held = call.proceed();
		if (start) {
			reach(id, Point.BEFORE_TOOL);
		}
		return held;
	}

	private void reach(String id, Point point) {
		if (this.doomed && id.endsWith("-" + point)) {
			System.out.println("> " + id + " stopped");
			new Semaphore(0).acquireUninterruptibly();
		}
	}

	enum Point {

		BEFORE_START_IS_STORED, BEFORE_TOOL, INSIDE_TOOL, BEFORE_RESULT_IS_STORED, AFTER_RESULT_IS_STORED

	}

}
