package example;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

import dev.toolcall.chat.ChatOrchestrator;
import reactor.core.publisher.Mono;

import org.springframework.boot.SpringApplication;
import org.springframework.boot.autoconfigure.SpringBootApplication;
import org.springframework.context.ApplicationContext;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RestController;

/**
 * Asks one question: for each request if it has a web server, and else at once.
 */
@SpringBootApplication
@RestController
public class App {

	private static final String QUESTION = "weather {\"city\":\"Oslo\"}";

	private final ChatOrchestrator orchestrator;

	App(ChatOrchestrator orchestrator) {
		this.orchestrator = orchestrator;
	}

	@GetMapping("/ask")
	Mono<String> ask() {
		return this.orchestrator.request().user(QUESTION).callAsync().map((result) -> result.text());
	}

	public static void main(String[] args) throws IOException {
		ApplicationContext context = SpringApplication.run(App.class, args);
		String port = context.getEnvironment().getProperty("local.server.port");
		if (port != null) {
			Files.writeString(Path.of(System.getenv("PORTFILE")), port);
		}
		else {
			System.out.println("> " + context.getBean(ChatOrchestrator.class).ask(QUESTION));
		}
	}

}
