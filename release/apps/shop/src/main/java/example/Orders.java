package example;

import java.math.BigDecimal;

import dev.toolcall.tool.Tool;
import dev.toolcall.tool.ToolContext;
import jakarta.validation.constraints.Positive;

import org.springframework.stereotype.Service;

@Service
class Orders {

	@Tool("Replaced by a property.")
	Order status(@Positive long order) {
		return new Order(order, "Tromsø");
	}

	/**
	 * Refund an order.
	 * @param order the order's number
	 * @param amount how much to pay back
	 */
	@Tool(approval = true)
	String refund(long order, BigDecimal amount, ToolContext context) {
		Shop.print("paid", amount + " on order " + order + " from till " + context.get("till", String.class));
		return "Refunded " + amount;
	}

	record Order(long number, String city) {
	}

}
