package dev.toolcall.sample.console;

import java.util.Objects;
import java.util.Optional;
import java.util.UUID;

import dev.toolcall.chat.ChatEvent;
import dev.toolcall.chat.ChatException;
import dev.toolcall.chat.ChatRequest;
import dev.toolcall.chat.ChatResult;
import dev.toolcall.conversation.PendingCall;
import dev.toolcall.review.Review;
import dev.toolcall.review.Reviews;
import dev.toolcall.sample.Desk;
import dev.toolcall.sample.FaultReport;
import dev.toolcall.sample.Staff;
import dev.toolcall.sample.standin.StandIn;
import dev.toolcall.tool.ToolResult;

import org.springframework.boot.ApplicationArguments;
import org.springframework.boot.ApplicationRunner;
import org.springframework.boot.ExitCodeGenerator;
import org.springframework.context.annotation.Profile;
import org.springframework.core.env.Environment;
import org.springframework.security.core.Authentication;
import org.springframework.security.core.context.SecurityContextHolder;
import org.springframework.security.core.context.SecurityContextImpl;
import org.springframework.stereotype.Component;

/**
 * Holds one conversation in the terminal.
 */
@Component
@Profile("!web & !test")
class ConsoleDesk implements ApplicationRunner, ExitCodeGenerator {

	private static final String NOTE = "Night shift here. P-101 is rattling, and someone should look at it today.";

	private final Terminal terminal = new Terminal();

	private final Desk desk;

	private final ChatRequest conversation;

	private final Reviews reviews;

	private final boolean standIn;

	private int exitCode;

	ConsoleDesk(Desk desk, Reviews reviews, Environment environment) {
		this.desk = desk;
		this.reviews = reviews;
		this.conversation = desk.request(UUID.randomUUID().toString());
		this.standIn = StandIn.isActive(environment);
	}

	@Override
	public void run(ApplicationArguments arguments) {
		this.terminal.line(this.standIn ? StandIn.NOTICE : "Model: " + this.desk.model());
		actAs(Staff.technician());
		try {
			String question = String.join(" ", arguments.getNonOptionArgs());
			if (!question.isBlank()) {
				ask(question);
			}
			else if (this.standIn || !askTypedQuestions()) {
				runExample();
			}
		}
		catch (ChatException ex) {
			this.terminal.paragraph("Failed: " + ex.getMessage());
			this.exitCode = 1;
		}
	}

	/** Return whether the user had a question. */
	private boolean askTypedQuestions() {
		Optional<String> question = this.terminal.prompt("Your question, or Enter for an example: ");
		boolean any = question.isPresent();
		while (question.isPresent()) {
			ask(question.get());
			question = this.terminal.prompt("Your next question, or Enter to finish: ");
		}
		return any;
	}

	private void runExample() {
		this.terminal.paragraph("Note: " + NOTE);
		FaultReport report = this.desk.read(NOTE);
		this.terminal.line("Extracted: " + report);
		Desk.questionsAbout(report.machineId()).forEach(this::ask);
	}

	private void ask(String question) {
		this.terminal.paragraph("You: " + question);
		ChatResult result = stream(this.conversation.user(question));
		while (!result.pendingCalls().isEmpty()) {
			result = stream(decide(result.pendingCalls().get(0), result.pendingAfterUntrustedText()));
		}
		actAs(Staff.supervisor());
		this.reviews.waiting(20, null).items().forEach(this::review);
		actAs(Staff.technician());
	}

	private void review(Review review) {
		this.terminal.line("  ? " + review.tool() + " " + review.arguments() + " needs a supervisor's review");
		Review decided = isYes(this.terminal.prompt("    Allow it, as the supervisor? [y/N] "))
				? this.reviews.approve(review.id())
				: this.reviews.deny(review.id(), "The supervisor did not allow it.");
		this.terminal
			.line("    " + decided.state() + ": " + Objects.requireNonNullElse(decided.result(), "it has not run"));
	}

	private static void actAs(Authentication person) {
		SecurityContextHolder.setContext(new SecurityContextImpl(person));
	}

	private static boolean isYes(Optional<String> reply) {
		return reply.filter((text) -> text.matches("(?i)y|yes")).isPresent();
	}

	private ChatRequest decide(PendingCall call, boolean afterUntrustedText) {
		this.terminal.line("  ? " + call.name() + " " + call.arguments() + " needs approval"
				+ (afterUntrustedText ? ", and follows text from outside" : ""));
		Optional<String> reply = this.terminal.prompt("    Approve? [y/N] ");
		if (isYes(reply)) {
			this.terminal.line("    Approved.");
			return this.conversation.approve(call.id());
		}
		this.terminal.line(reply.isPresent() ? "    Denied."
				: "    Denied, because nobody typed y: only a person may approve an order.");
		return this.conversation.deny(call.id(), "The user did not approve it.");
	}

	/** Print a run as it happens, and return how it ended. */
	private ChatResult stream(ChatRequest request) {
		ChatResult result = null;
		for (ChatEvent event : request.stream().toIterable()) {
			if (event instanceof ChatEvent.TextDelta delta) {
				this.terminal.stream("Desk: ", delta.text());
			}
			else if (event instanceof ChatEvent.ToolFinished finished) {
				print(finished.result());
			}
			else if (event instanceof ChatEvent.Completed completed) {
				result = completed.result();
				print(result);
			}
		}
		return Objects.requireNonNull(result);
	}

	private void print(ToolResult result) {
		this.terminal.line("  > " + result.name() + " " + result.arguments());
		this.terminal.line("    " + (result.success() ? "ok" : "failed") + " in " + result.duration().toMillis()
				+ " ms: " + result.content());
	}

	private void print(ChatResult result) {
		switch (result.status()) {
			case TRUNCATED -> this.terminal.line("The model's token limit cut this answer off.");
			case REFUSED -> this.terminal.line("The model refused to answer.");
			default -> this.terminal.endLine();
		}
	}

	@Override
	public int getExitCode() {
		return this.exitCode;
	}

}
