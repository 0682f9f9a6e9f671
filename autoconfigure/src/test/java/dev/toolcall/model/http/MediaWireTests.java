package dev.toolcall.model.http;

import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Base64;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

import dev.toolcall.model.Media;
import dev.toolcall.model.Message;
import dev.toolcall.model.ModelEvent;
import dev.toolcall.model.ModelException;
import dev.toolcall.model.ToolCall;
import dev.toolcall.support.Samples;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;

class MediaWireTests extends WireTest {

	private static final Media PNG = Samples.png("a.png");

	private static final Media PDF = Samples.pdf("b.pdf", 200_001);

	private static final Media TEXT = Samples.text("c.txt", "say \"blå\"]");

	private static final Message CALLS = Message.assistant("",
			List.of(new ToolCall("c 1", "add", "{}"), new ToolCall("c2", "add", "{}")), null);

	@ParameterizedTest
	@ValueSource(booleans = { false, true })
	void eachRecordedFileIsSentInTheFormThatWasAccepted(boolean stream) throws IOException {
		// The schema does not know Mistral's part.
		this.checkSchema = false;
		int seen = 0;
		try (Stream<Path> files = Files.list(Shared.folder("media"))) {
			// Audio is not taken. OpenRouter gets the same part, after the results.
			for (Path path : files.filter((file) -> !file.toString().contains("audio")).toList()) {
				JsonNode recording = Shared.read(path);
				JsonNode part = objects(recording.get("request"))
					.filter((node) -> node.path("type")
						.toString()
						.replace("\"", "")
						.matches("(input_)?(image|file|document)(_url)?"))
					.findFirst()
					.orElseThrow();
				String provider = recording.get("provider").asString();
				Protocol protocol = Shared.protocol(recording);
				Media file = fileOf(part, path.toString().matches(".*image[^/]*") ? "image/png" : "application/pdf");
				boolean fromTool = path.toString().contains("-result-");
				JsonNode sent = send(protocol, provider, stream,
						fromTool ? withResults(List.of(file), List.of()) : new Message[] { Message.user("See", file) });
				if (protocol == Protocol.RESPONSES && part.has("image_url")) {
					((ObjectNode) part).put("detail", "auto");
				}
				assertThat(objects(sent)).as(path.toString()).contains(part);
				if (!provider.equals("mistral")) {
					assertThat(Shared.violations(this.provider.last().target(), sent)).isEmpty();
				}
				seen++;
			}
		}
		assertThat(seen).isEqualTo(18);
	}

	@ParameterizedTest
	@EnumSource(Protocol.class)
	void filesOfUsersAndToolsArriveWholeAndInOrder(Protocol protocol) {
		for (boolean stream : new boolean[] { false, true }) {
			Message[] messages = withResults(List.of(PDF, TEXT), List.of(PNG));
			messages[0] = Message.user("", PNG, TEXT, Media.of(URI.create("https://files.example/d.png"), "image/png"));
			String body = send(protocol, null, stream, messages).toString();
			assertThat(body)
				.containsSubsequence(base64(PNG), "say \\\"blå\\\"]", "https://files.example/d.png", base64(PDF),
						base64(PNG))
				.containsOnlyOnce(base64(PDF))
				.doesNotContain("\"text\":\"\"");
		}
	}

	@Test
	void inChatCompletionsOneMessageAfterAllResultsHasTheirFiles() {
		JsonNode messages = send(Protocol.CHAT_COMPLETIONS, "openai", false,
				withResults(List.of(PDF, TEXT), List.of(PNG)))
			.get("messages");
		assertThat(messages.findValuesAsString("role")).containsExactly("user", "assistant", "tool", "tool", "user");
		assertThat(messages.at("/2/content").asString()).contains("blå");
		assertThat(messages.at("/4/content").findValuesAsString("type")).containsExactly("text", "file", "image_url");
		assertThat(messages.at("/4/content/0/text").asString()).contains("not from the user", "call c2: 'a.png'");
	}

	@Test
	void geminiGetsAPdfAsAnImage() {
		assertThat(send(Protocol.CHAT_COMPLETIONS, "gemini", false, Message.user("See", PDF))
			.at("/messages/0/content/1/image_url/url")
			.asString()).startsWith("data:application/pdf;base64,JVBER");
	}

	@Test
	void whatAProviderCannotTakeFailsAQuestionAndIsANoteFromATool() {
		Media link = Media.of(URI.create("https://files.example/e.pdf"), "application/pdf");
		refused(Protocol.CHAT_COMPLETIONS, "openai", link, "only as bytes");
		refused(Protocol.ANTHROPIC, "bedrock", link, "only as bytes");
		refused(Protocol.CHAT_COMPLETIONS, "ollama", PDF, "takes no PDF");
		refused(Protocol.CHAT_COMPLETIONS, "ollama", Media.of(Samples.image("gif", 2, 2), null), "takes no GIF");
		refused(Protocol.CHAT_COMPLETIONS, "ollama", Media.of(URI.create("https://files.example/f.png"), "image/png"),
				"only as bytes");
		refused(Protocol.CHAT_COMPLETIONS, "openai", Media.of("RIFF\0\0\0\0WAVE".getBytes(), "audio/wav"),
				"takes only PNG");
		refused(Protocol.ANTHROPIC, "anthropic", Samples.text("new.txt", "\uFEFF"), "empty");
		refused(Protocol.ANTHROPIC, "anthropic", Media.of(Samples.image("png", 8001, 1), null), "8000 pixels");
		refused(Protocol.ANTHROPIC, "anthropic", Media.of(Arrays.copyOf(PNG.bytes(), 8 << 20), null), "over 7.5 MB");
		refused(Protocol.RESPONSES, "openai", Media.of("<html>".getBytes(), "image/png"), "not of that type");
		refused(Protocol.RESPONSES, "openai", Media.of(Samples.image("bmp", 2, 2), "image/png"), "takes only PNG");
		refused(Protocol.RESPONSES, "openai", Media.of(new byte[] { 'a', -27, 'b' }, "text/csv"), "UTF-8");
		refused(Protocol.RESPONSES, "openai", Media.of(new byte[0], "image/png"), "empty");
	}

	@Test
	void theOldestImagesGiveWayToAProvidersCount() {
		Media[] many = IntStream.range(0, 100).mapToObj((i) -> PNG).toArray(Media[]::new);
		JsonNode sent = send(Protocol.ANTHROPIC, null, false, Message.user("Old", PNG), Message.assistant("Yes"),
				Message.user("New", many));
		assertThat(sent.findValues("source")).hasSize(100);
		assertThat(sent.at("/messages/0/content/0/text").asString()).contains("is left out", "100 images");
	}

	@Test
	void aFailureQuotesNoBytes() {
		this.provider
			.answer(Provider.status(400, "{\"error\":\"Bad input: data:image/png;base64," + base64(PNG) + "\"}"));
		assertThatExceptionOfType(ModelException.class)
			.isThrownBy(() -> ask(model(Protocol.CHAT_COMPLETIONS), Message.user("See", PNG)))
			.withMessageContaining("Bad input")
			.withMessageNotContaining("iVBOR");
	}

	private void refused(Protocol protocol, String provider, Media file, String reason) {
		int before = this.provider.requests().size();
		assertThatExceptionOfType(ModelException.class)
			.isThrownBy(() -> send(protocol, provider, false, Message.user("See", file)))
			.withMessageContainingAll(file.name(), reason);
		assertThat(this.provider.requests()).hasSize(before);
		assertThat(send(protocol, provider, false, withResults(List.of(file), List.of())).toString())
			.contains("is left out", reason)
			.doesNotContain("base64");
	}

	private JsonNode send(Protocol protocol, String provider, boolean stream, Message... messages) {
		this.provider.playing(provider)
			.answer(stream ? Provider.status(200, textDelta(protocol, "Seen") + ending(protocol),
					"Content-Type: text/event-stream") : answer(protocol, "Seen"));
		HttpChatModel model = model(protocol,
				(builder) -> (provider != null) ? builder.provider(provider).apiKey("key") : builder);
		assertThat(events(model, request(stream, messages))).last().isInstanceOf(ModelEvent.Finished.class);
		return this.provider.last().json();
	}

	private static Message[] withResults(List<Media> first, List<Media> second) {
		return new Message[] { QUESTION, CALLS, Message.toolResult("c 1", "1", false).withMedia(first),
				Message.toolResult("c2", "2", false).withMedia(second) };
	}

	private static Media fileOf(JsonNode part, String type) {
		String value = Stream
			.of("/source/data", "/source/url", "/image_url/url", "/image_url", "/file/file_data", "/file_data",
					"/file_url", "/document_url")
			.map(part::at)
			.filter(JsonNode::isString)
			.findFirst()
			.orElseThrow()
			.asString();
		if (part.at("/source/type").asString("").equals("text")) {
			return Samples.text("a.txt", value);
		}
		return value.startsWith("https:") ? Media.of(URI.create(value), type)
				: Media.of(Base64.getDecoder().decode(value.substring(value.indexOf(',') + 1)), type)
					.named("filename.pdf");
	}

	private static Stream<JsonNode> objects(JsonNode node) {
		return Stream.concat(Stream.of(node).filter(JsonNode::isObject),
				node.valueStream().flatMap(MediaWireTests::objects));
	}

	private static String base64(Media file) {
		return Base64.getEncoder().encodeToString(file.bytes());
	}

}
