package example;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

import dev.toolcall.chat.ChatOrchestrator;
import lombok.RequiredArgsConstructor;

import org.springframework.boot.SpringApplication;
import org.springframework.boot.autoconfigure.SpringBootApplication;
import org.springframework.security.config.annotation.method.configuration.EnableMethodSecurity;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RequestParam;
import org.springframework.web.bind.annotation.RestController;

/**
 * A shop's support assistant, with the libraries that such an application has.
 */
@SpringBootApplication
@EnableMethodSecurity
@RestController
@RequiredArgsConstructor
public class Support {

	private final ChatOrchestrator orchestrator;

	@GetMapping("/ask")
	String ask(@RequestParam String conversation, @RequestParam String text) {
		return this.orchestrator.request().conversation(conversation).user(text).call().text();
	}

	public static void main(String[] args) throws IOException {
		String port = SpringApplication.run(Support.class, args).getEnvironment().getProperty("local.server.port");
		Files.writeString(Path.of(System.getenv("PORTFILE")), port);
	}

}
