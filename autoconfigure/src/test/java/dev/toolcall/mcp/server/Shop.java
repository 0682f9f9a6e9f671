package dev.toolcall.mcp.server;

import java.awt.image.BufferedImage;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.math.BigDecimal;
import java.net.URI;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CountDownLatch;
import java.util.stream.IntStream;

import javax.imageio.ImageIO;

import dev.toolcall.model.Media;
import dev.toolcall.review.RequesterAuthenticator;
import dev.toolcall.tool.Tool;
import dev.toolcall.tool.ToolFilter;
import dev.toolcall.tool.ToolGroup;
import dev.toolcall.tool.ToolInterceptor;
import io.micrometer.observation.Observation;
import io.micrometer.observation.ObservationHandler;
import reactor.core.publisher.Mono;

import org.springframework.context.annotation.Bean;
import org.springframework.security.access.prepost.PreAuthorize;
import org.springframework.security.authentication.TestingAuthenticationToken;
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

	@Tool(description = "Repeats an amount", idempotent = true, readOnly = true)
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

	@Tool(description = "Pays a supplier", reviewer = "hasAuthority('SCOPE_admin')")
	public void pay(BigDecimal amount) {
		events.add("pay " + amount + " for " + user());
	}

	@Tool(description = "Writes off a debt", approval = true, reviewer = "hasAuthority('SCOPE_admin')")
	public void forgive() {
		events.add("forgive");
	}

	@Tool(description = "For administrators")
	@PreAuthorize("hasAuthority('SCOPE_admin')")
	public String audit() {
		return "All is well";
	}

	@Tool(description = "Gives a parcel's label and terms")
	public Map<String, Media> label() {
		return Map.of("label", png(1), "terms",
				Media.of(URI.create("https://shop.example.com/t.pdf"), "application/pdf"));
	}

	@Tool(description = "Takes a photo so many pixels wide", approval = true)
	public Media photo(int width) {
		return png(width);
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

	@Tool(description = "Waits, may be repeated, and needs approval", idempotent = true, approval = true)
	public String recall(String order) {
		return hold(order);
	}

	@Tool(description = "Waits too long", timeout = "50ms")
	public void late() throws InterruptedException {
		new CountDownLatch(1).await();
	}

	@Bean
	static RequesterAuthenticator requesters() {
		return (name) -> new TestingAuthenticationToken(name, "", "SCOPE_user");
	}

	/** Holds up each call for the order "queued" before it can start. */
	@Bean
	static ToolInterceptor queue() {
		return (call, next) -> call.call().arguments().contains("queued")
				? Mono.never().doOnCancel(() -> events.add("withdrawn")).then(next) : next;
	}

	@Bean
	static ObservationHandler<Observation.Context> parents() {
		return new ObservationHandler<>() {

			@Override
			public boolean supportsContext(Observation.Context context) {
				return context.getParentObservation() != null;
			}

			@Override
			public void onStop(Observation.Context context) {
				if (context.getLowCardinalityKeyValues().toString().contains("audit")) {
					for (var above = context.getParentObservation(); above != null; above = above.getContextView()
						.getParentObservation()) {
						events.add("within " + above.getContextView().getName());
					}
				}
			}

		};
	}

	/** Return a square of noise, which does not compress. */
	public static Media png(int width) {
		BufferedImage image = new BufferedImage(width, width, BufferedImage.TYPE_INT_RGB);
		image.setRGB(0, 0, width, width, new Random(1).ints(width * width).toArray(), 0, width);
		ByteArrayOutputStream bytes = new ByteArrayOutputStream();
		try {
			ImageIO.write(image, "png", bytes);
		}
		catch (IOException ex) {
			throw new UncheckedIOException(ex);
		}
		return Media.of(bytes.toByteArray(), "image/png");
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

	@ToolGroup(name = "depot", description = "The depot", onDemand = true)
	public static class Depot {

		@Tool(description = "Tells what is in stock")
		public String stock() {
			return "Plenty";
		}

		@Bean
		static ToolFilter stockIsNotForBob() {
			return (tools, context) -> tools.stream()
				.filter((tool) -> !(tool.name().equals("stock") && user().equals("bob")))
				.toList();
		}

	}

	public record Quote(String amount, String user) {
	}

}
