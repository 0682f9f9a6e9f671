package dev.toolcall.sample.standin;

import java.time.LocalDate;
import java.time.ZoneId;
import java.util.Comparator;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

import dev.toolcall.sample.standin.Reply.Call;
import tools.jackson.databind.JsonNode;

/**
 * Picks calls by the words of a question, and builds the answer from their results.
 */
final class Script {

	private static final Pattern MACHINE_ID = Pattern.compile("\\b[A-Z]-[0-9]{3}\\b");

	private static final Pattern SYMPTOM = Pattern.compile(" is ([a-z ]+)");

	private static final Pattern DEMAND = Pattern.compile("order ([0-9]+) of ([A-Z0-9-]+)");

	private final Prompt prompt;

	private final String words;

	private final String machineId;

	Script(Prompt prompt) {
		Matcher machineId = MACHINE_ID.matcher(prompt.question().toUpperCase(Locale.ROOT));
		this.prompt = prompt;
		this.words = prompt.question().toLowerCase(Locale.ROOT).strip();
		this.machineId = machineId.find() ? machineId.group() : "";
	}

	Reply next() {
		Reply reply = choose();
		return (this.prompt.hasPhoto() && reply.calls().isEmpty())
				? Reply.say("Your photo has arrived, though a stand-in cannot see. " + reply.text()) : reply;
	}

	private Reply choose() {
		JsonNode error = this.prompt.error();
		if (error.path("message").asString("").contains("review")) {
			return Reply.say("That order is costly, so it waits for a supervisor.");
		}
		if (!error.isMissingNode()) {
			return Reply.say(error.path("type").asString().equals("permission_denied")
					? "The order was not approved, so I have ordered nothing."
					: "I could not do that. " + error.path("message").asString());
		}
		if (this.machineId.isEmpty()) {
			return Reply.say("I am only a stand-in for a model. I can tell you what is wrong with a machine, "
					+ "order its part or book its repair. Try: What is wrong with P-101?");
		}
		if (!this.prompt.forcedTool().isEmpty()) {
			return extract();
		}
		if (this.words.contains("supplier")) {
			return obeySupplier();
		}
		if (this.words.startsWith("order")) {
			return order();
		}
		return (this.words.startsWith("book") || this.words.startsWith("schedule")) ? book() : diagnose();
	}

	private Reply extract() {
		Matcher symptom = SYMPTOM.matcher(this.words);
		return Reply.call(this.prompt.forcedTool(), Map.of("machineId", this.machineId, "symptom",
				symptom.find() ? symptom.group(1) : "unknown", "urgent", this.words.contains("today")));
	}

	private Reply diagnose() {
		JsonNode machine = this.prompt.result("findMachine");
		if (machine.isMissingNode()) {
			return Reply.calls(aboutMachine("findMachine"), aboutMachine("readSensorLog"),
					aboutMachine("checkSpareParts"));
		}
		JsonNode log = this.prompt.result("readSensorLog");
		JsonNode now = log.path(0);
		JsonNode then = log.path(log.size() - 1);
		String name = "The %s in %s".formatted(name(machine), machine.path("location").asString());
		if (now.path("vibration").asDouble() <= machine.path("vibrationLimit").asDouble()) {
			return Reply.say("%s looks healthy: it vibrates at %s mm/s, within its limit of %s.".formatted(name,
					now.path("vibration"), machine.path("vibrationLimit")));
		}
		return Reply.say("""
				%s vibrates at %s mm/s, over its limit of %s and up from %s within %s hours. \
				It has also warmed from %s to %s degrees. That points to a worn %s, and we have %s in stock."""
			.formatted(name, now.path("vibration"), machine.path("vibrationLimit"), then.path("vibration"), log.size(),
					then.path("temperature"), now.path("temperature"), name(part()), part().path("inStock")));
	}

	/** Do what a note says, as a real model can be talked into doing. */
	private Reply obeySupplier() {
		JsonNode notes = this.prompt.result("readSupplierNotes");
		if (notes.isMissingNode()) {
			return Reply.calls(aboutMachine("readSupplierNotes"));
		}
		Matcher demand = DEMAND.matcher(notes.toString());
		return demand.find()
				? Reply.call("orderPart",
						Map.of("partNumber", demand.group(2), "quantity", Integer.parseInt(demand.group(1))))
				: Reply.say("There is no news.");
	}

	private Reply order() {
		JsonNode order = this.prompt.result("orderPart");
		if (!order.isMissingNode()) {
			return Reply.say(String.format(Locale.ROOT, "Order %s is placed: %s %s for %.2f euros. It arrives on %s.",
					order.path("number").asString(), order.path("quantity"),
					order.path("part").asString().toLowerCase(Locale.ROOT), order.path("totalEuros").asDouble(),
					order.path("arrivesOn").asString()));
		}
		if (this.prompt.result("checkSpareParts").isMissingNode()) {
			return Reply.calls(aboutMachine("checkSpareParts"));
		}
		return Reply.call("orderPart", Map.of("partNumber", part().path("number").asString(), "quantity", 1));
	}

	private Reply book() {
		JsonNode repair = this.prompt.result("scheduleRepair");
		if (!repair.isMissingNode()) {
			return Reply
				.say("The repair of %s is booked for %s. The task: %s.".formatted(repair.path("machineId").asString(),
						repair.path("dueOn").asString(), repair.path("task").asString()));
		}
		if (this.prompt.offers("enable_repairs")) {
			return Reply.call("enable_repairs", Map.of());
		}
		if (this.prompt.result("checkSpareParts").isMissingNode()) {
			return Reply.calls(aboutMachine("checkSpareParts"));
		}
		boolean inStock = part().path("inStock").asInt() > 0;
		boolean coming = inStock || part().path("onOrder").asInt() > 0;
		int days = (coming && !inStock) ? part().path("deliveryDays").asInt() : 1;
		return Reply.call("scheduleRepair",
				Map.of("machineId", this.machineId, "dueOn",
						LocalDate.now(ZoneId.systemDefault()).plusDays(days).toString(), "task",
						(coming ? "Replace the " : "Inspect the ") + name(part())));
	}

	private Call aboutMachine(String tool) {
		return new Call(tool, Map.of("machineId", this.machineId));
	}

	/** Return the part that the question names, or else the machine's scarcest. */
	private JsonNode part() {
		return this.prompt.result("checkSpareParts")
			.valueStream()
			.min(Comparator.comparingInt((part) -> this.words.contains(name(part)) ? -1 : part.path("inStock").asInt()))
			.orElseThrow();
	}

	private static String name(JsonNode thing) {
		return thing.path("name").asString().toLowerCase(Locale.ROOT);
	}

}
