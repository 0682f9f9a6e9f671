package dev.toolcall.benchmark.crash;

import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Function;

import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/**
 * What the database holds of one ticket. It is read from the tables, with none of the
 * library's code.
 */
final class Trace {

	/** Who each effect was for. */
	final List<String> effects = new ArrayList<>();

	/** Where it ran: in a {@code run}, after a {@code review}, or for {@code mcp}. */
	String way = "run";

	int starts;

	/** Whether the log has it waiting for its user. */
	boolean waited;

	int reviews;

	Result result = Result.NONE;

	static Map<String, Trace> readAll(Statement sql) throws SQLException {
		Map<String, Trace> traces = new TreeMap<>();
		Function<JsonNode, Trace> byCall = (call) -> traces.computeIfAbsent(
				JsonMapper.shared().readTree(call.path("arguments").asString()).path("ticket").asString(),
				(ticket) -> new Trace());
		List<Trace> calls = List.of();
		for (JsonNode entry : query(sql, "SELECT content FROM toolcall_entry ORDER BY conversation_id, entry_index")) {
			if (entry.has("role")) {
				calls = entry.has("calls") ? entry.path("calls").valueStream().map(byCall).toList() : calls;
			}
			else if (entry.has("call")) {
				calls.get(entry.path("call").asInt()).addStep(entry);
			}
			else if (!entry.has("step")) {
				calls = entry.has("tool") ? List.of(byCall.apply(entry)) : calls;
				calls.get(0).addMcpEntry(entry);
			}
		}
		for (JsonNode review : query(sql, "SELECT content FROM toolcall_review")) {
			byCall.apply(review).addReview(review);
		}
		for (JsonNode effect : query(sql, "SELECT row_to_json(effect) FROM effect")) {
			traces.computeIfAbsent(effect.path("ticket").asString(), (ticket) -> new Trace()).effects
				.add(effect.path("user_name").asString());
		}
		return traces;
	}

	static List<JsonNode> query(Statement sql, String query) throws SQLException {
		List<JsonNode> all = new ArrayList<>();
		try (ResultSet rows = sql.executeQuery(query)) {
			while (rows.next()) {
				all.add(JsonMapper.shared().readTree(rows.getString(1)));
			}
		}
		return all;
	}

	private void addStep(JsonNode entry) {
		String step = entry.path("step").asString();
		this.starts += step.equals("started") ? 1 : 0;
		this.waited |= step.equals("pending");
		if (step.equals("result")) {
			this.result = Result.of(entry.path("error").asBoolean(), entry.path("text").asString());
		}
	}

	private void addMcpEntry(JsonNode entry) {
		this.way = "mcp";
		this.waited = true;
		if (entry.has("started")) {
			this.starts++;
			this.result = Result.UNKNOWN;
		}
		if (entry.has("result")) {
			this.result = Result.of(entry.at("/result/isError").asBoolean(false), entry.path("result").toString());
		}
	}

	private void addReview(JsonNode review) {
		this.way = "review";
		this.reviews++;
		this.result = switch (review.path("state").asString()) {
			case "waiting" -> Result.NONE;
			case "done" -> Result.DONE;
			case "running", "outcome_unknown" -> Result.UNKNOWN;
			default -> Result.NOT_RUN;
		};
		this.starts += (this.result == Result.DONE || this.result == Result.UNKNOWN) ? 1 : 0;
	}

	@Override
	public String toString() {
		return "%s, %d starts, %s, effects for %s".formatted(this.way, this.starts, this.result, this.effects);
	}

	/** What the log says came of a call. No tool of the shop fails by itself. */
	enum Result {

		NONE, DONE, UNKNOWN, NOT_RUN;

		static Result of(boolean error, String text) {
			return !error ? DONE : text.contains("outcome_unknown") ? UNKNOWN : NOT_RUN;
		}

	}

}
