package dev.toolcall.conversation;

import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;

import dev.toolcall.support.Gate;
import dev.toolcall.tool.Tool;
import dev.toolcall.tool.ToolContext;

/**
 * Tools that note each time they run.
 */
class Desk {

	final List<String> ran = new CopyOnWriteArrayList<>();

	final List<String> keys = new CopyOnWriteArrayList<>();

	final Gate gate = new Gate();

	@Tool(description = "Refund", approval = true)
	String refund(int amount, ToolContext context) {
		return note("refund " + amount + " " + context.get("tenant", String.class));
	}

	@Tool(description = "Cancel", sequential = true, approval = true)
	String cancel() {
		return note("cancel");
	}

	@Tool("Credit")
	String credit(int amount) {
		return note("credit " + amount);
	}

	@Tool("Look up")
	String lookup() {
		return note("lookup");
	}

	@Tool(description = "Notify", sequential = true)
	String notifyCustomer() {
		return note("notify");
	}

	@Tool("Ship")
	String ship() throws InterruptedException {
		note("ship");
		return this.gate.pass();
	}

	@Tool(description = "Poll", idempotent = true)
	String poll(ToolContext context) throws InterruptedException {
		this.keys.add(context.idempotencyKey());
		return (this.keys.size() == 1) ? this.gate.pass() : "polled";
	}

	private String note(String what) {
		this.ran.add(what);
		return what;
	}

}
