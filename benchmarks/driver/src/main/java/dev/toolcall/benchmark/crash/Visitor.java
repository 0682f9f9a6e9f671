package dev.toolcall.benchmark.crash;

import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicReferenceArray;
import java.util.function.BiFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/**
 * One thread of the load. It acts as any user on any open conversation, so visitors meet
 * each other, and what a killed node has left.
 *
 * @param cluster the nodes
 * @param witness takes note of all that it does
 * @param open the conversations that are in use
 * @param random its choices
 */
record Visitor(Cluster cluster, Witness witness, AtomicReferenceArray<String> open, Random random) {

	private static final List<String> TOOLS = List.of("charge", "charge", "reserve", "refund", "refund", "transfer",
			"close");

	private static final Set<String> SUCCESSES = Set.of("READ", "COMPLETED", "AWAITING_APPROVAL", "DONE", "DENIED");

	private static final Set<String> SETBACKS = Set.of("CONVERSATION_BUSY", "NOT_FOUND", "OUTCOME_UNKNOWN",
			Node.KILLED);

	private static final int MESSAGES_EACH = 40;

	void act() {
		switch (this.random.nextInt(8)) {
			case 0 -> callOverMcp();
			case 1, 2 -> review();
			default -> converse();
		}
	}

	private void converse() {
		int place = this.random.nextInt(this.open.length());
		String id = this.open.get(place);
		String user = this.witness.conversations.getOrDefault(id, "");
		JsonNode read = note(anyNode().post(user, "/read", Map.of("id", id)).join());
		List<Map.Entry<String, JsonNode>> waiting = List.copyOf(read.path("waiting").properties());
		boolean stream = this.random.nextBoolean();
		int messages = read.path("messages").asInt(0);
		int dice = this.random.nextInt(8);
		if (!waiting.isEmpty() && dice > 0) {
			Map.Entry<String, JsonNode> call = pick(waiting);
			decide(this.witness.approvals, call.getValue().asString(),
					(node, approve) -> node
						.post(user, "/run",
								Map.of("conversation", id, "stream", stream, "id", call.getKey(), "approve", approve))
						.thenApply((answer) -> succeeded(note(answer))));
			return;
		}
		// With no message, a run goes on where the last one stopped, if it did.
		Map<String, ?> run = (messages > 0 && dice < 3) ? Map.of("conversation", id, "stream", stream)
				: Map.of("conversation", id, "stream", stream, "text", order(user));
		JsonNode answer = anyNode().post(user, "/run", run).join();
		if (run.containsKey("text") || !answer.path("message").asString("").contains("nothing for the model")) {
			note(answer);
		}
		// Some stay as a kill left them, for the audit to continue.
		if (messages > MESSAGES_EACH || (outcome(answer).equals(Node.KILLED) && this.random.nextInt(3) == 0)) {
			this.open.set(place, this.witness.conversation(user));
		}
	}

	private String order(String user) {
		return IntStream.range(0, 1 + this.random.nextInt(2))
			.mapToObj((round) -> IntStream.range(0, 1 + this.random.nextInt(3))
				.mapToObj((call) -> this.witness.ticket(pick(TOOLS), user))
				.collect(Collectors.joining(" ")))
			.collect(Collectors.joining(", ", "Do ", ""));
	}

	private void review() {
		JsonNode read = note(anyNode().post("supervisor", "/reviews", Map.of()).join());
		List<Map.Entry<String, JsonNode>> waiting = List.copyOf(read.path("waiting").properties());
		if (waiting.isEmpty()) {
			return;
		}
		Map.Entry<String, JsonNode> review = pick(waiting);
		String ticket = JsonMapper.shared().readTree(review.getValue().asString()).path("ticket").asString();
		decide(this.witness.reviews, ticket,
				(node, approve) -> node.post("supervisor", "/review", Map.of("id", review.getKey(), "approve", approve))
					.thenApply((answer) -> {
						if (outcome(answer).equals("DONE")) {
							this.witness.done.add(ticket);
						}
						return succeeded(note(answer));
					}));
	}

	private void callOverMcp() {
		String user = "client";
		String ticket = this.witness.ticket(McpCall.TOOL, user);
		JsonNode state = noteMcp(McpCall.ask(anyNode(), user, ticket).join()).path("requestState");
		if (state.isMissingNode()) {
			return;
		}
		McpCall call = new McpCall(user, ticket, state.asString());
		this.witness.mcpCalls.add(call);
		// A client sends a call again after a broken connection.
		for (int times = 1 + this.random.nextInt(2); times > 0; times--) {
			decide(this.witness.approvals, ticket, (node, accept) -> call.decide(node, accept).thenApply((answer) -> {
				String content = noteMcp(answer).path("content").toString();
				if (content.contains("Done")) {
					this.witness.done.add(ticket);
				}
				return content.contains("permission_denied");
			}));
		}
	}

	/**
	 * Send a yes or a no to one node, or one to each at once.
	 * @param send sends a decision, and for a no, tells whether it was confirmed
	 */
	private void decide(Witness.Decisions decisions, String ticket,
			BiFunction<Node, Boolean, CompletableFuture<Boolean>> send) {
		int first = this.random.nextInt(2);
		CompletableFuture<?>[] answers = new CompletableFuture<?>[1 + this.random.nextInt(2)];
		for (int i = 0; i < answers.length; i++) {
			boolean approve = this.random.nextInt(3) > 0;
			if (approve) {
				decisions.given.add(ticket);
			}
			answers[i] = send.apply(this.cluster.node(first + i), approve).thenAccept((confirmed) -> {
				if (confirmed && !approve) {
					decisions.denied.add(ticket);
				}
			});
		}
		decisions.races.addAndGet(answers.length - 1);
		CompletableFuture.allOf(answers).join();
	}

	private JsonNode note(JsonNode answer) {
		answer.path("done").forEach((ticket) -> this.witness.done.add(ticket.asString()));
		if (!succeeded(answer) && !SETBACKS.contains(outcome(answer))) {
			this.witness.surprises.add(answer.toString());
		}
		return answer;
	}

	private JsonNode noteMcp(JsonNode answer) {
		return (answer.has("result") ? answer : note(answer)).path("result");
	}

	private static boolean succeeded(JsonNode answer) {
		return SUCCESSES.contains(outcome(answer));
	}

	static String outcome(JsonNode answer) {
		return answer.path("outcome").asString("");
	}

	private Node anyNode() {
		return this.cluster.node(this.random.nextInt(2));
	}

	private <T> T pick(List<T> items) {
		return items.get(this.random.nextInt(items.size()));
	}

}
