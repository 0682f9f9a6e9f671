package dev.toolcall.benchmark.crash;

import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicInteger;

/**
 * What the users asked, decided and were told. It is kept outside the nodes, so the audit
 * need not take the log's word for it. A ticket names one call, as {@code refund-17}.
 */
public final class Witness {

	/** Each ticket's user. */
	final Map<String, String> tickets = new ConcurrentHashMap<>();

	/** Each conversation's owner. */
	final Map<String, String> conversations = new ConcurrentHashMap<>();

	final Queue<McpCall> mcpCalls = new ConcurrentLinkedQueue<>();

	final Decisions approvals = new Decisions(List.of("refund", "close"));

	final Decisions reviews = new Decisions(List.of("transfer", "close"));

	/** The tickets that a user was told had succeeded. */
	final Set<String> done = ConcurrentHashMap.newKeySet();

	/** The answers that neither a race nor a kill explains. */
	final Queue<String> surprises = new ConcurrentLinkedQueue<>();

	private final AtomicInteger numbers = new AtomicInteger();

	String ticket(String tool, String user) {
		return register(this.tickets, tool, user);
	}

	String conversation(String user) {
		return register(this.conversations, "conversation", user);
	}

	private String register(Map<String, String> users, String kind, String user) {
		String name = kind + "-" + this.numbers.incrementAndGet();
		users.put(name, user);
		return name;
	}

	static String tool(String ticket) {
		return ticket.substring(0, ticket.indexOf('-'));
	}

	/** The decisions of one kind, which some tools need. */
	static final class Decisions {

		/** The tickets for which a yes was sent, whether or not it arrived. */
		final Set<String> given = ConcurrentHashMap.newKeySet();

		/** The tickets for which a no was confirmed. */
		final Set<String> denied = ConcurrentHashMap.newKeySet();

		final AtomicInteger races = new AtomicInteger();

		private final List<String> tools;

		private Decisions(List<String> tools) {
			this.tools = tools;
		}

		boolean neededBy(String ticket) {
			return this.tools.contains(tool(ticket));
		}

		boolean allow(String ticket) {
			return !neededBy(ticket) || (this.given.contains(ticket) && !this.denied.contains(ticket));
		}

	}

}
