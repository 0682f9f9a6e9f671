package dev.toolcall.model.http;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;

import com.networknt.schema.Schema;
import com.networknt.schema.SchemaRegistry;
import com.networknt.schema.SpecificationVersion;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

import static org.junit.jupiter.api.Assumptions.assumeTrue;

/**
 * The recordings and request schemas that lie beside the repository.
 */
public final class Shared {

	private static final Path ROOT = Path.of("../../shared");

	private static final Map<String, Schema> SCHEMAS = new ConcurrentHashMap<>();

	public static Path folder(String name) {
		assumeTrue(Files.isDirectory(ROOT.resolve(name)), "../shared/" + name + " is absent");
		return ROOT.resolve(name);
	}

	public static Stream<Path> recordings() throws IOException {
		try (Stream<Path> files = Files.walk(folder("recorded"))) {
			return files.filter((file) -> file.toString().endsWith(".json")).sorted().toList().stream();
		}
	}

	public static Protocol protocol(JsonNode recording) {
		return Protocol.valueOf(recording.path("protocol").asString().toUpperCase(Locale.ROOT).replace('-', '_'));
	}

	public static JsonNode read(Path file) {
		return JsonMapper.shared().readTree(file);
	}

	/** The answer, which is the recorded text without the reasoning that leads it. */
	public static String answer(JsonNode recording) {
		return recording.at("/expect/text").asString().replaceFirst("(?s)^\\s*<think>.*?(</think>\\s*|$)", "");
	}

	/** What the provider's schema says against a request; nothing if it is absent. */
	public static List<String> violations(String target, JsonNode body) {
		String name = target.contains("/responses") ? "openai-responses"
				: target.contains("/messages") ? "anthropic-messages" : "openai-chat";
		Path file = ROOT.resolve("specs/" + name + "-request.schema.json");
		if (!Files.exists(file)) {
			return List.of();
		}
		Schema schema = SCHEMAS.computeIfAbsent(name,
				(key) -> SchemaRegistry.withDefaultDialect(SpecificationVersion.DRAFT_2020_12).getSchema(read(file)));
		return schema.validate(body).stream().map(Object::toString).limit(8).toList();
	}

}
