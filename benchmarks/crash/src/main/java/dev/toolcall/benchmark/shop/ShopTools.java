package dev.toolcall.benchmark.shop;

import java.util.Objects;
import java.util.concurrent.ThreadLocalRandom;

import dev.toolcall.tool.Tool;

import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.security.core.context.SecurityContextHolder;

/** Tools of each kind. Each writes a row whenever it runs, and never looks for one. */
class ShopTools {

	private static final String SUPERVISOR = "hasRole('SUPERVISOR')";

	/** The time before and after an effect, in which a kill can land. */
	private static final int LONGEST_PAUSE_MILLIS = 600;

	private final JdbcTemplate jdbc;

	ShopTools(JdbcTemplate jdbc) {
		this.jdbc = jdbc;
	}

	@Tool("Charge a card")
	String charge(String ticket) throws InterruptedException {
		return act(ticket);
	}

	@Tool(description = "Reserve an item", idempotent = true)
	String reserve(String ticket) throws InterruptedException {
		return act(ticket);
	}

	@Tool(description = "Refund an order", approval = true)
	String refund(String ticket) throws InterruptedException {
		return act(ticket);
	}

	@Tool(description = "Transfer money", reviewer = SUPERVISOR)
	String transfer(String ticket) throws InterruptedException {
		return act(ticket);
	}

	@Tool(description = "Close an account", approval = true, reviewer = SUPERVISOR)
	String close(String ticket) throws InterruptedException {
		return act(ticket);
	}

	private String act(String ticket) throws InterruptedException {
		String user = Objects.requireNonNull(SecurityContextHolder.getContext().getAuthentication()).getName();
		pause();
		Long row = this.jdbc.queryForObject(
				"INSERT INTO effect (ticket, user_name, node) VALUES (?, ?, ?) RETURNING id", Long.class, ticket, user,
				ProcessHandle.current().pid());
		pause();
		this.jdbc.update("UPDATE effect SET returned = true WHERE id = ?", row);
		return "Done";
	}

	private static void pause() throws InterruptedException {
		Thread.sleep(ThreadLocalRandom.current().nextInt(LONGEST_PAUSE_MILLIS));
	}

}
