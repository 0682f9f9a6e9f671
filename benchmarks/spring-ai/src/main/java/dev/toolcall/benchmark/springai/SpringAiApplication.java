package dev.toolcall.benchmark.springai;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;

import dev.toolcall.benchmark.harness.Contender;
import dev.toolcall.benchmark.harness.Job;
import dev.toolcall.benchmark.harness.Mode;
import dev.toolcall.benchmark.harness.ToolBox;
import dev.toolcall.benchmark.harness.Worker;

import org.springframework.ai.chat.client.ChatClient;
import org.springframework.ai.chat.messages.AssistantMessage;
import org.springframework.ai.chat.messages.Message;
import org.springframework.ai.chat.messages.UserMessage;
import org.springframework.ai.openai.http.okhttp.OpenAiHttpClientBuilderCustomizer;
import org.springframework.boot.SpringBootConfiguration;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.context.annotation.Bean;

/**
 * Spring AI, with its tools described once and a pool that keeps a burst's connections.
 */
@SpringBootConfiguration(proxyBeanMethods = false)
@EnableAutoConfiguration
public class SpringAiApplication {

	public static void main(String[] args) {
		Worker.run(SpringAiApplication.class, args);
	}

	@Bean
	OpenAiHttpClientBuilderCustomizer pool() {
		return (http) -> http.maxIdleConnections(10_000).keepAliveDuration(Duration.ofMinutes(5));
	}

	@Bean
	Contender contender(ChatClient.Builder builder, List<ToolBox> tools, Job job) {
		ChatClient client = builder.defaultTools(tools.toArray()).build();
		return (script) -> {
			String question = script.question();
			List<String> earlier = script.earlierMessages();
			return () -> answer(client.prompt().messages(messages(earlier, question)), job.mode());
		};
	}

	// Streaming is its only way not to block.
	private static CompletableFuture<String> answer(ChatClient.ChatClientRequestSpec request, Mode mode) {
		if (mode.blocks()) {
			return CompletableFuture.completedFuture(request.call().content());
		}
		return request.stream()
			.content()
			.collect(StringBuilder::new, StringBuilder::append)
			.map(StringBuilder::toString)
			.toFuture();
	}

	private static List<Message> messages(List<String> earlier, String question) {
		List<Message> messages = new ArrayList<>(earlier.size() + 1);
		for (String text : earlier) {
			messages.add((messages.size() % 2 == 0) ? new UserMessage(text) : new AssistantMessage(text));
		}
		messages.add(new UserMessage(question));
		return messages;
	}

}
