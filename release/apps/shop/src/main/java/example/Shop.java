package example;

import dev.toolcall.chat.ChatEvent;
import dev.toolcall.chat.ChatException;
import dev.toolcall.chat.ChatOrchestrator;
import dev.toolcall.chat.ChatRequest;
import dev.toolcall.chat.ChatResult;
import dev.toolcall.chat.Conversation;
import dev.toolcall.conversation.CallerResolver;
import dev.toolcall.model.Message;
import dev.toolcall.tool.ToolInterceptor;
import reactor.core.publisher.Mono;

import org.springframework.beans.factory.annotation.Value;
import org.springframework.boot.ApplicationRunner;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.autoconfigure.SpringBootApplication;
import org.springframework.context.annotation.Bean;
import org.springframework.util.Assert;

/**
 * Takes the steps that its arguments name, each as {@code step:conversation}, and prints
 * what comes of them.
 */
@SpringBootApplication
public class Shop {

	@Bean
	CallerResolver caller() {
		return () -> Mono.just(CallerResolver.Caller.named("customer"));
	}

	@Bean
	ToolInterceptor audit() {
		return (invocation, next) -> next.doOnNext((result) -> print("ran", result.name()));
	}

	@Bean
	ApplicationRunner steps(ChatOrchestrator orchestrator, @Value("${shop.library-version}") String version) {
		String actual = ChatOrchestrator.class.getPackage().getImplementationVersion();
		Assert.state(version.equals(actual), "Running on " + actual + ", and not on " + version);
		return (arguments) -> arguments.getNonOptionArgs()
			.stream()
			.map((argument) -> argument.split(":"))
			.forEach((step) -> take(step[0], orchestrator.request().conversation(step[1]),
					orchestrator.conversation(step[1])));
	}

	private static void take(String step, ChatRequest request, Conversation conversation) {
		switch (step) {
			case "ask" -> print(step, request.system("Be brief.").user("status {\"order\":17}").call());
			case "refund" -> print(step,
					request.context("till", "north").user("refund {\"order\":17,\"amount\":12.50}").call());
			case "return" -> print(step, request.user("refund {\"order\":18,\"amount\":5}").call());
			case "recall" -> print(step,
					request.user("Recall.").stream().ofType(ChatEvent.Completed.class).blockLast().result());
			case "approve" -> approveTwice(request.approve(conversation.pendingCalls().get(0).id()));
			case "try" -> attempt(step, request.approve(conversation.pendingCalls().get(0).id()));
			case "show" -> show(conversation);
			default -> throw new IllegalArgumentException("There is no step '" + step + "'");
		}
	}

	private static void approveTwice(ChatRequest approval) {
		print("approve", approval.call());
		attempt("approve again", approval);
	}

	private static void attempt(String step, ChatRequest request) {
		try {
			print(step, request.call());
		}
		catch (ChatException ex) {
			print(step, ex.reason().name());
		}
	}

	private static void show(Conversation conversation) {
		String step = "show " + conversation.id();
		Assert.notEmpty(conversation.messages(), "Conversation " + conversation.id() + " is empty");
		for (Message message : conversation.messages()) {
			print(step, "%s %s %s %s %s %s".formatted(message.role(), message.text(), message.toolCalls(),
					message.callId(), message.error(), message.providerData()));
		}
		conversation.pendingCalls().forEach((call) -> print(step, call.toString()));
	}

	private static void print(String step, ChatResult result) {
		print(step, (result.status() + " " + result.text()).strip());
	}

	static void print(String step, String text) {
		System.out.println("> " + step + ": " + text);
	}

	public static void main(String[] args) {
		SpringApplication.run(Shop.class, args).close();
	}

}
