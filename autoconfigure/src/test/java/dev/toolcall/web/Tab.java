package dev.toolcall.web;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.io.Writer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.stream.Collectors;
import java.util.stream.Stream;

import dev.toolcall.mcp.Npm;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;
import tools.jackson.databind.node.ObjectNode;

import static org.assertj.core.api.Assertions.assertThat;

/**
 * One user's view of one conversation, held by the real {@code ai} package in Node.
 */
final class Tab {

	private static final JsonMapper JSON = JsonMapper.shared();

	private static Process node;

	final String id;

	private final String key = UUID.randomUUID().toString();

	private final Map<String, Object> options;

	private JsonNode state;

	Tab(String api, String user, String id, boolean lastOnly) {
		this.id = id;
		this.options = Map.of("api", api, "id", id, "headers", ChatNode.headers(user), "lastOnly", lastOnly);
	}

	static void startNode() throws Exception {
		Path home = Npm.install("ai@7.1.5", "zod@4.6.7");
		try (InputStream script = Tab.class.getResourceAsStream("tabs.mjs")) {
			Files.copy(script, home.resolve("tabs.mjs"), StandardCopyOption.REPLACE_EXISTING);
		}
		node = new ProcessBuilder("node", "tabs.mjs").directory(home.toFile()).redirectErrorStream(true).start();
	}

	static void stopNode() {
		if (node != null) {
			node.destroyForcibly();
		}
	}

	Tab send(String text) {
		return call("sendMessage", Map.of("text", text));
	}

	Tab decide(Boolean... answers) {
		return call("decide", Map.of("answers", answers));
	}

	Tab forge(String messages) {
		return call("forge", Map.of("messages", JSON.readTree(messages.replace('\'', '"'))));
	}

	Tab reload() {
		return call("reload", null);
	}

	Tab regenerate() {
		return call("regenerate", null);
	}

	Tab call(String method, Object argument) {
		ObjectNode command = JSON.createObjectNode().put("key", this.key).put("method", method);
		command.putPOJO("options", this.options).putPOJO("argument", argument);
		try {
			Writer input = node.outputWriter(StandardCharsets.UTF_8);
			input.write(JSON.writeValueAsString(command) + "\n");
			input.flush();
			BufferedReader output = node.inputReader(StandardCharsets.UTF_8);
			String line = output.readLine();
			assertThat(line).as(() -> line + output.lines().collect(Collectors.joining("\n"))).startsWith("{");
			this.state = JSON.readTree(line);
			return this;
		}
		catch (IOException ex) {
			throw new UncheckedIOException(ex);
		}
	}

	JsonNode state() {
		return this.state;
	}

	/** Return the status of the last request, if that was refused. */
	int refusal() {
		return this.state.path("status").asInt(0);
	}

	/** Return a line for each message, and one for any error. */
	List<String> view() {
		Stream<String> error = this.state.has("error") ? Stream.of("error") : Stream.empty();
		return Stream
			.concat(this.state.get("messages")
				.valueStream()
				.map((message) -> message.get("role").asString() + ": "
						+ message.get("parts")
							.valueStream()
							.filter((part) -> !part.get("type").asString().equals("step-start"))
							.map(Tab::describe)
							.collect(Collectors.joining(" | "))),
					error)
			.toList();
	}

	/** Return the last part of a type. */
	JsonNode part(String type) {
		return this.state.findValues("parts")
			.stream()
			.flatMap(JsonNode::valueStream)
			.filter((part) -> part.get("type").asString().equals(type))
			.reduce((earlier, later) -> later)
			.orElseThrow();
	}

	private static String describe(JsonNode part) {
		String type = part.get("type").asString();
		return type.equals("text") ? part.get("text").asString()
				: type.startsWith("tool-") ? type.substring(5) + " " + part.get("state").asString() : type;
	}

}
