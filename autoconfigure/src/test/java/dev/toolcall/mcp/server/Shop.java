package dev.toolcall.mcp.server;

import java.math.BigDecimal;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CountDownLatch;
import java.util.stream.IntStream;

import dev.toolcall.tool.Tool;
import dev.toolcall.tool.ToolGroup;

import org.springframework.security.access.prepost.PreAuthorize;
import org.springframework.security.core.context.SecurityContextHolder;

/**
 * The tools that the nodes serve.
 */
@ToolGroup(name = "shop")
public class Shop {

	/** What has happened, on either node. */
	static final List<String> events = new CopyOnWriteArrayList<>();

	static volatile CountDownLatch release = new CountDownLatch(0);

	static volatile boolean refundsAllowed = true;

	@Tool(description = "Repeats an amount", idempotent = true)
	public Quote quote(BigDecimal amount) {
		return new Quote(amount.toPlainString(), user());
	}

	@Tool(description = "Refunds an order", approval = true)
	@PreAuthorize("T(dev.toolcall.mcp.server.Shop).allows(#order)")
	public String refund(String order) throws InterruptedException {
		events.add("refund " + order + " for " + user());
		release.await();
		return "Refunded " + order;
	}

	@Tool(description = "For administrators")
	@PreAuthorize("hasAuthority('SCOPE_admin')")
	public String audit() {
		return "All is well";
	}

	@Tool(description = "Fails")
	public String crash() {
		throw new IllegalStateException("password=s3cret");
	}

	@Tool(description = "Gives so many numbers")
	public List<Integer> numbers(int count) {
		return IntStream.range(0, count).boxed().toList();
	}

	@Tool(description = "Gives nothing away", sendResult = false)
	public Quote secret() {
		return new Quote("s3cret", user());
	}

	@Tool(description = "Waits, and may not be repeated")
	public String ship(String order) {
		return hold(order);
	}

	@Tool(description = "Waits, and may be repeated", idempotent = true)
	public String track(String order) {
		return hold(order);
	}

	@Tool(description = "Waits too long", timeout = "50ms")
	public void late() throws InterruptedException {
		new CountDownLatch(1).await();
	}

	public static boolean allows(String order) {
		return refundsAllowed;
	}

	private static String hold(String order) {
		events.add("began " + order);
		try {
			release.await();
			events.add("finished " + order);
		}
		catch (InterruptedException ex) {
			events.add("interrupted " + order);
		}
		return order;
	}

	private static String user() {
		return SecurityContextHolder.getContext().getAuthentication().getName();
	}

	public record Quote(String amount, String user) {
	}

}
