package dev.toolcall.benchmark.crash;

import java.sql.SQLException;
import java.sql.Statement;
import java.time.Instant;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BiPredicate;
import java.util.function.Supplier;
import java.util.stream.Stream;

import dev.toolcall.benchmark.crash.Trace.Result;
import tools.jackson.databind.JsonNode;

/** Holds the tools' effects against the log, and both against what the users saw. */
public final class Audit {

	private static final int IDEMPOTENT_STARTS = 3;

	private static final int CHECKS_AT_ONCE = 16;

	/** Several times the nodes' lease. */
	private static final int BUSY_SECONDS = 15;

	private final Statement sql;

	private final Cluster cluster;

	private final Witness witness;

	public Audit(Statement sql, Cluster cluster, Witness witness) throws SQLException {
		this.sql = sql;
		this.cluster = cluster;
		this.witness = witness;
		sql.execute("CREATE TABLE effect (id BIGSERIAL PRIMARY KEY, ticket TEXT, user_name TEXT, node BIGINT, "
				+ "returned BOOLEAN DEFAULT false)");
	}

	/** Continue all that is stored, and then return the cases of each violation. */
	public Map<Violation, List<String>> findings() throws SQLException {
		ExecutorService pool = Executors.newFixedThreadPool(CHECKS_AT_ONCE);
		try {
			List<CompletableFuture<Stream<String>>> checks = Stream
				.concat(this.witness.conversations.keySet()
					.stream()
					.map((id) -> CompletableFuture.supplyAsync(() -> obstacles(id), pool)),
						this.witness.mcpCalls.stream()
							.map((call) -> CompletableFuture.supplyAsync(() -> obstacles(call), pool)))
				.toList();
			return findings(checks.stream().flatMap(CompletableFuture::join).toList());
		}
		finally {
			pool.shutdown();
		}
	}

	private Map<Violation, List<String>> findings(List<String> unusable) throws SQLException {
		Map<Violation, List<String>> findings = new EnumMap<>(Violation.class);
		Map<String, Trace> traces = Trace.readAll(this.sql);
		this.witness.tickets.keySet().forEach((ticket) -> traces.putIfAbsent(ticket, new Trace()));
		for (Violation violation : Violation.values()) {
			findings.put(violation, switch (violation) {
				case TWICE -> cases(traces, (ticket, trace) -> trace.reviews > 1 || Math.max(trace.starts,
						trace.effects.size()) > (ticket.startsWith("reserve") ? IDEMPOTENT_STARTS : 1));
				case UNAPPROVED ->
					cases(traces, (ticket, trace) -> !trace.effects.isEmpty() && !approved(ticket, trace));
				case ANOTHER_USER -> cases(traces, (ticket, trace) -> trace.effects.stream()
					.anyMatch((user) -> !user.equals(this.witness.tickets.get(ticket))));
				case UNLOGGED -> cases(traces, (ticket, trace) -> trace.effects.size() > trace.starts);
				case MISREPORTED -> cases(traces, (ticket, trace) -> !truthful(ticket, trace));
				case UNUSABLE -> unusable;
				case SURPRISE -> List.copyOf(this.witness.surprises);
			});
		}
		return findings;
	}

	private static List<String> cases(Map<String, Trace> traces, BiPredicate<String, Trace> violates) {
		return traces.entrySet()
			.stream()
			.filter((entry) -> violates.test(entry.getKey(), entry.getValue()))
			.map(Object::toString)
			.toList();
	}

	private boolean approved(String ticket, Trace trace) {
		return this.witness.approvals.allow(ticket) && (trace.waited || !this.witness.approvals.neededBy(ticket))
				&& this.witness.reviews.allow(ticket) && (trace.reviews > 0 || !this.witness.reviews.neededBy(ticket));
	}

	private boolean truthful(String ticket, Trace trace) {
		if (trace.result == Result.DONE) {
			return !trace.effects.isEmpty();
		}
		return !this.witness.done.contains(ticket) && (trace.result == Result.UNKNOWN || trace.effects.isEmpty());
	}

	/** A conversation must give its messages, take a new one, and still have both. */
	private Stream<String> obstacles(String conversation) {
		Node node = this.cluster.node(conversation.hashCode());
		String user = this.witness.conversations.getOrDefault(conversation, "");
		Supplier<JsonNode> read = () -> node.post(user, "/read", Map.of("id", conversation)).join();
		JsonNode before = read.get();
		String ticket = this.witness.ticket("charge", user);
		JsonNode run = onceFree(() -> node
			.post(user, "/run", Map.of("conversation", conversation, "stream", false, "text", "Do " + ticket))
			.join());
		JsonNode after = read.get();
		boolean usable = Visitor.outcome(before).equals("READ") && Visitor.outcome(run).equals("COMPLETED")
				&& run.path("done").valueStream().map(JsonNode::asString).anyMatch(ticket::equals)
				&& after.path("messages").asInt(0) > before.path("messages").asInt(0);
		return usable ? Stream.empty() : Stream.of(conversation + ": " + List.of(before, run, after));
	}

	private static JsonNode onceFree(Supplier<JsonNode> request) {
		Instant deadline = Instant.now().plusSeconds(BUSY_SECONDS);
		JsonNode answer = request.get();
		while (Visitor.outcome(answer).equals("CONVERSATION_BUSY") && Instant.now().isBefore(deadline)) {
			LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(200));
			answer = request.get();
		}
		return answer;
	}

	/** A stored call must have a result for its repeat. */
	private Stream<String> obstacles(McpCall call) {
		JsonNode answer = call.decide(this.cluster.node(call.hashCode()), false).join();
		return answer.path("result").has("content") ? Stream.empty() : Stream.of(call + ": " + answer);
	}

	/**
	 * Plant a fault of each kind, which spoils the database and the witness.
	 * @return the violations of which the audit then finds no more than before
	 */
	public List<Violation> blindSpots() throws SQLException {
		Map<Violation, List<String>> before = findings(List.of());
		this.sql.execute("INSERT INTO effect (ticket, user_name) "
				+ "SELECT ticket, 'stranger' FROM effect WHERE ticket LIKE 'charge-%' LIMIT 1");
		this.sql.execute("INSERT INTO effect (ticket, user_name) VALUES ('refund-0', 'stranger')");
		String conversation = Trace
			.query(this.sql,
					"WITH spoilt AS (UPDATE toolcall_entry SET format_version = 99 WHERE conversation_id = "
							+ "(SELECT max(id) FROM toolcall_conversation WHERE id LIKE 'conversation-%') "
							+ "RETURNING conversation_id) SELECT to_json(conversation_id) FROM spoilt")
			.get(0)
			.asString();
		Map<Violation, List<String>> after = findings(obstacles(conversation).toList());
		return Stream.of(Violation.values())
			.filter((violation) -> violation != Violation.SURPRISE
					&& Objects.equals(before.get(violation), after.get(violation)))
			.toList();
	}

}
