package dev.toolcall.model.http;

import java.io.IOException;
import java.net.URI;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;

import dev.toolcall.model.ChatModel;
import dev.toolcall.model.Message;
import dev.toolcall.model.ModelEvent;
import dev.toolcall.model.ModelException;
import dev.toolcall.model.ModelReply;
import dev.toolcall.model.ModelRequest;
import dev.toolcall.model.ToolChoice;
import dev.toolcall.model.ToolDefinition;
import io.netty.buffer.UnpooledByteBufAllocator;
import io.netty.channel.ChannelOption;
import org.junit.jupiter.api.AfterEach;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

import org.springframework.http.client.reactive.ReactorClientHttpConnector;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;
import static org.awaitility.Awaitility.await;

/**
 * A provider and models that talk to it. Every request is checked against the provider's
 * schema afterwards, and no buffer or connection may be left.
 */
public abstract class WireTest {

	protected static final ToolDefinition ADD = tool("add", """
			{"type":"object","properties":{"a":{"type":"integer"},"b":{"type":"integer"}},"required":["a"]}""");

	protected static final Message QUESTION = Message.user("What is 1 + 2?");

	protected final Provider provider = new Provider();

	private final List<HttpChatModel> models = new ArrayList<>();

	private final UnpooledByteBufAllocator buffers = new UnpooledByteBufAllocator(true);

	/** Off only where a test sends what one server takes and the schema does not know. */
	protected boolean checkSchema = true;

	@AfterEach
	void nothingLeaksAndRequestsPassTheirSchema() throws IOException {
		this.models.forEach(HttpChatModel::close);
		await().pollDelay(Duration.ZERO).pollInterval(Duration.ofMillis(10)).untilAsserted(() -> {
			assertThat(this.provider.openConnections()).as("open connections").isZero();
			assertThat(this.buffers.metric().usedDirectMemory() + this.buffers.metric().usedHeapMemory())
				.as("bytes in unreleased buffers")
				.isZero();
		});
		this.provider.close();
		assertThat(this.provider.refusals()).as("what the real provider would have refused").isEmpty();
		for (Provider.Request request : this.provider.requests()) {
			assertThat(request.json().isObject()).as(request.body()).isTrue();
			if (this.checkSchema) {
				assertThat(Shared.violations(request.target(), request.json())).as(request.body()).isEmpty();
			}
		}
	}

	protected HttpChatModelBuilder builder() {
		return HttpChatModel.builder();
	}

	protected HttpChatModel model(Protocol protocol) {
		return model(protocol, UnaryOperator.identity());
	}

	protected HttpChatModel model(Protocol protocol, UnaryOperator<HttpChatModelBuilder> settings) {
		HttpChatModel model = settings
			.apply(builder().baseUrl(this.provider.url())
				.model("m")
				.protocol(protocol)
				.connector((client) -> new ReactorClientHttpConnector(
						client.option(ChannelOption.ALLOCATOR, this.buffers))))
			.build();
		this.models.add(model);
		return model;
	}

	/**
	 * A model that believes in another host, and whose requests all go to the provider.
	 */
	protected HttpChatModelBuilder posingAs(String url, HttpChatModelBuilder builder) {
		return builder.baseUrl(url).connector((client) -> (method, uri, callback) -> {
			URI local = URI.create("http://127.0.0.1:" + this.provider.port() + uri.getRawPath()
					+ ((uri.getRawQuery() != null) ? "?" + uri.getRawQuery() : ""));
			return new ReactorClientHttpConnector(client).connect(method, local, (request) -> {
				request.getHeaders().set(Provider.MEANT_FOR, uri.getHost());
				return callback.apply(request);
			});
		});
	}

	protected static ToolDefinition tool(String name, String schema) {
		return new ToolDefinition(name, "Does " + name + ".", json(schema));
	}

	protected static JsonNode json(String text) {
		return JsonMapper.shared().readTree(text);
	}

	protected static ModelRequest request(boolean stream, Message... messages) {
		return new ModelRequest(List.of(messages), List.of(ADD), ToolChoice.auto(), null, Map.of(), stream);
	}

	protected static List<ModelEvent> events(ChatModel model, ModelRequest request) {
		return model.exchange(request).collectList().block(Duration.ofSeconds(30));
	}

	protected static ModelReply reply(ChatModel model, ModelRequest request) {
		List<ModelEvent> events = events(model, request);
		return ((ModelEvent.Finished) events.get(events.size() - 1)).reply();
	}

	protected static ModelReply ask(ChatModel model, Message... messages) {
		return reply(model, request(false, messages));
	}

	protected static ModelException failure(ChatModel model, boolean stream) {
		ModelException failure = catchThrowableOfType(ModelException.class,
				() -> reply(model, request(stream, QUESTION)));
		assertThat(failure).as("the failure").isNotNull();
		return failure;
	}

	protected static Message[] followUp(Message reply, Message... before) {
		List<Message> messages = new ArrayList<>(List.of(before));
		messages.add(reply);
		reply.toolCalls().forEach((call) -> messages.add(Message.toolResult(call.id(), "3", false)));
		return messages.toArray(Message[]::new);
	}

	protected static Provider.Answer answer(Protocol protocol, String text) {
		return Provider.json(switch (protocol) {
			case CHAT_COMPLETIONS -> """
					{"choices":[{"message":{"content":"%s"},"finish_reason":"stop"}]}""".formatted(text);
			case RESPONSES ->
				"""
						{"status":"completed","output":[{"type":"message","id":"msg_1","role":"assistant","status":"completed",
						"content":[{"type":"output_text","text":"%s","annotations":[],"logprobs":[]}]}]}"""
					.formatted(text);
			case ANTHROPIC -> """
					{"type":"message","content":[{"type":"text","text":"%s"}],"stop_reason":"end_turn"}"""
				.formatted(text);
		});
	}

	protected static String textDelta(Protocol protocol, String text) {
		return Provider.sse(switch (protocol) {
			case CHAT_COMPLETIONS -> "{\"choices\":[{\"delta\":{\"content\":\"" + text + "\"}}]}";
			case RESPONSES -> "{\"type\":\"response.output_text.delta\",\"output_index\":0,\"delta\":\"" + text + "\"}";
			case ANTHROPIC ->
				"{\"type\":\"content_block_delta\",\"index\":0,\"delta\":{\"type\":\"text_delta\",\"text\":\"" + text
						+ "\"}}";
		});
	}

	protected static String ending(Protocol protocol) {
		return switch (protocol) {
			case CHAT_COMPLETIONS ->
				Provider.sse("{\"choices\":[{\"delta\":{},\"finish_reason\":\"stop\"}]}", "[DONE]");
			case RESPONSES -> Provider.sse("{\"type\":\"response.completed\",\"response\":{\"output\":[]}}");
			case ANTHROPIC -> Provider.sse("{\"type\":\"message_delta\",\"delta\":{\"stop_reason\":\"end_turn\"}}",
					"{\"type\":\"message_stop\"}");
		};
	}

}
