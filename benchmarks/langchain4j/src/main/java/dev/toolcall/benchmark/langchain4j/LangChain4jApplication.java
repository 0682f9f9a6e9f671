package dev.toolcall.benchmark.langchain4j;

import java.net.http.HttpClient;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;

import dev.langchain4j.data.message.AiMessage;
import dev.langchain4j.data.message.ChatMessage;
import dev.langchain4j.data.message.UserMessage;
import dev.langchain4j.http.client.jdk.JdkHttpClientBuilder;
import dev.langchain4j.model.chat.listener.ChatModelListener;
import dev.langchain4j.model.chat.request.ChatRequest;
import dev.langchain4j.model.openai.OpenAiChatModel;
import dev.langchain4j.model.openai.OpenAiStreamingChatModel;
import dev.langchain4j.service.AiServices;
import dev.toolcall.benchmark.harness.Contender;
import dev.toolcall.benchmark.harness.Job;
import dev.toolcall.benchmark.harness.Mode;
import dev.toolcall.benchmark.harness.ToolBox;
import dev.toolcall.benchmark.harness.Worker;
import io.micrometer.observation.ObservationRegistry;

import org.springframework.boot.SpringBootConfiguration;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.context.annotation.Bean;

/** LangChain4j's AI services, on HTTP/1.1 and with no chat memory. */
@SpringBootConfiguration(proxyBeanMethods = false)
@EnableAutoConfiguration
public class LangChain4jApplication {

	public static void main(String[] args) {
		Worker.run(LangChain4jApplication.class, args);
	}

	@Bean
	Contender contender(List<ToolBox> tools, Job job, Optional<ObservationRegistry> observations) {
		Assistant assistant = assistant(tools, job,
				observations.<ChatModelListener>map(ObservedRequests::new).stream().toList());
		return (script) -> {
			String question = script.question();
			if (script.streamed()) {
				return job.mode().blocks() ? () -> Streams.collect(assistant.tokens(question))
						: () -> Streams.collect(assistant.publish(question));
			}
			return job.mode().blocks() ? () -> CompletableFuture.completedFuture(assistant.ask(question))
					: () -> assistant.askAsync(question);
		};
	}

	private static Assistant assistant(List<ToolBox> tools, Job job, List<ChatModelListener> listeners) {
		AiServices<Assistant> services = AiServices.builder(Assistant.class).tools(tools.toArray());
		if (job.script().streamed()) {
			services.streamingChatModel(OpenAiStreamingChatModel.builder()
				.listeners(listeners)
				.httpClientBuilder(http(job.mode()))
				.baseUrl(job.baseUrl())
				.apiKey("none")
				.modelName("mock")
				.build());
		}
		else {
			services.chatModel(OpenAiChatModel.builder()
				.listeners(listeners)
				.httpClientBuilder(http(job.mode()))
				.baseUrl(job.baseUrl())
				.apiKey("none")
				.modelName("mock")
				.build());
		}
		if (job.mode() == Mode.BLOCKING_PARALLEL) {
			services.executeToolsConcurrently();
		}
		List<String> earlier = job.script().earlierMessages();
		if (!earlier.isEmpty()) {
			services.chatRequestTransformer((request) -> withHistory(earlier, request));
		}
		return services.build();
	}

	private static JdkHttpClientBuilder http(Mode mode) {
		HttpClient.Builder client = HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1);
		if (mode == Mode.BLOCKING_INLINE || mode == Mode.ASYNC_INLINE) {
			client.executor(Runnable::run);
		}
		return new JdkHttpClientBuilder().httpClientBuilder(client);
	}

	// Cheaper than a chat memory, which would copy its list for each message added.
	private static ChatRequest withHistory(List<String> earlier, ChatRequest request) {
		List<ChatMessage> messages = new ArrayList<>(earlier.size() + request.messages().size());
		for (String text : earlier) {
			messages.add((messages.size() % 2 == 0) ? UserMessage.from(text) : AiMessage.from(text));
		}
		messages.addAll(request.messages());
		return request.toBuilder().messages(messages).build();
	}

}
