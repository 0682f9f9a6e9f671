package dev.toolcall.benchmark.crash;

import java.sql.SQLException;
import java.sql.Statement;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** How much was done, and how much of it the kills cut off. */
public final class Coverage {

	/** The count without which an audit shows nothing. */
	public static final String HITS = "kills between an effect and its tool's return";

	private final Map<String, Long> counts = new LinkedHashMap<>();

	public Coverage(Statement sql, Cluster cluster, Witness witness) throws SQLException {
		Collection<Trace> traces = Trace.readAll(sql).values();
		put("kills", cluster.kills());
		put("kills during a request", cluster.busyKills());
		put(HITS, Trace.query(sql, "SELECT count(DISTINCT node) FROM effect WHERE NOT returned").get(0).asLong());
		put("conversations", witness.conversations.size());
		for (String way : List.of("run", "review", "mcp")) {
			List<Trace> started = traces.stream().filter((trace) -> trace.way.equals(way) && trace.starts > 0).toList();
			List<Trace> unknown = started.stream().filter((trace) -> trace.result == Trace.Result.UNKNOWN).toList();
			put(way + ": calls started", started.size());
			put(way + ": with an unknown outcome", unknown.size());
			put(way + ": unknown, with an effect",
					unknown.stream().filter((trace) -> !trace.effects.isEmpty()).count());
		}
		put("calls started again", traces.stream().filter((trace) -> trace.starts > 1).count());
		put("approvals", witness.approvals);
		put("reviews", witness.reviews);
	}

	public Map<String, Long> counts() {
		return this.counts;
	}

	private void put(String kind, Witness.Decisions decisions) {
		put(kind + " given", decisions.given.size());
		put(kind + " denied", decisions.denied.size());
		put(kind + " raced on both nodes", decisions.races.get());
	}

	private void put(String name, long count) {
		this.counts.put(name, count);
	}

}
