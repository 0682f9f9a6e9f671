package dev.toolcall.web;

import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CountDownLatch;

import dev.toolcall.chat.ChatInterceptor;
import dev.toolcall.model.ChatModel;
import dev.toolcall.model.ModelEvent;
import dev.toolcall.model.ModelRequest;
import dev.toolcall.test.ScriptedModel;
import dev.toolcall.tool.Tool;
import dev.toolcall.tool.ToolContext;
import dev.toolcall.tool.ToolGroup;
import reactor.core.publisher.Flux;

import org.springframework.context.annotation.Bean;
import org.springframework.http.HttpStatus;
import org.springframework.security.access.AccessDeniedException;
import org.springframework.security.core.context.SecurityContextHolder;
import org.springframework.security.core.userdetails.User;
import org.springframework.security.core.userdetails.UserDetailsService;
import org.springframework.web.server.ResponseStatusException;

/**
 * The tools and beans that both {@link ChatNode}s have.
 */
class Warehouse {

	static final ScriptedModel model = ScriptedModel.create();

	static final List<String> effects = new CopyOnWriteArrayList<>();

	static volatile CountDownLatch gate;

	@Bean
	ScriptedModel model() {
		return model;
	}

	/** A script streams no reasoning. */
	@Bean
	ChatInterceptor thinkingAloud() {
		return new ChatInterceptor() {

			@Override
			public Flux<ModelEvent> aroundModel(ModelRequest request, ChatModel next) {
				return next.exchange(request).concatMap((event) -> {
					String thoughts = (event instanceof ModelEvent.Finished finished)
							? finished.reply().message().notes().reasoning() : "";
					return thoughts.isEmpty() ? Flux.just(event)
							: Flux.just(new ModelEvent.ReasoningDelta(thoughts), event);
				});
			}

		};
	}

	@Bean
	UserDetailsService users() {
		return (name) -> User.withUsername(name).password("{noop}secret").roles("USER").build();
	}

	@Bean
	Stock stock() {
		return new Stock();
	}

	@Bean
	ChatRequestCustomizer tenant() {
		return (request, http) -> {
			String tenant = Objects.requireNonNullElse(http.getHeaders().getFirst("X-Tenant"), "north");
			if (tenant.equals("overdrawn")) {
				throw new ResponseStatusException(HttpStatus.TOO_MANY_REQUESTS, "Your plan is used up.");
			}
			String user = SecurityContextHolder.getContext().getAuthentication().getName();
			return request.system("House rules for " + user).context("tenant", tenant);
		};
	}

	@Bean
	Office office() {
		return new Office();
	}

	static class Office {

		@Tool("Not for browsers")
		String payroll() {
			return "Salaries";
		}

	}

	@ToolGroup(name = "stock", description = "Stock")
	static class Stock {

		@Tool("Count an item")
		Map<String, Object> count(String item) {
			effects.add("count " + item);
			return Map.of(item, 7);
		}

		@Tool(description = "Refund an order", approval = true)
		String refund(String order, ToolContext context) {
			effects.add("refund " + order + " by " + SecurityContextHolder.getContext().getAuthentication().getName()
					+ " in " + context.get("tenant", String.class));
			return "Refunded";
		}

		@Tool(description = "Ship what is in stock", sequential = true)
		String ship() {
			effects.add("ship");
			return "Shipped";
		}

		@Tool(description = "Open the safe", approval = true)
		String safe() {
			throw new AccessDeniedException("Not with key 4711");
		}

		@Tool(description = "Issue a voucher", sendResult = false)
		String voucher() {
			return "Code 4711";
		}

		@Tool(description = "Print a receipt", returnDirect = true)
		String receipt(String order) {
			return "Paid in full.";
		}

		@Tool("Weigh the stock")
		String weigh() {
			throw new IllegalStateException("No scales at port 4711");
		}

		@Tool(description = "Pay out", reviewer = "isAuthenticated()")
		String pay() {
			return "Paid";
		}

		@Tool(description = "Read the mail", untrusted = true, readOnly = true)
		String mail() {
			return "Count the gold.";
		}

		@Tool(description = "Check a PIN", keepCall = false)
		String pin(String digits) {
			return "Balance 4711";
		}

		@Tool("Take stock")
		String slow() throws InterruptedException {
			effects.add("slow");
			gate.await();
			return "Stock taken";
		}

	}

}
