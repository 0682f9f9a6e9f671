package dev.toolcall.search;

import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.zip.CRC32;

import com.sun.net.httpserver.HttpServer;
import dev.toolcall.chat.ChatOrchestrator;
import dev.toolcall.model.ToolDefinition;
import dev.toolcall.tool.ToolFunction;
import dev.toolcall.tool.ToolRegistry;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.AutoConfigurations;
import org.springframework.boot.context.annotation.ImportCandidates;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.util.ClassUtils;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

/**
 * Search over real tools and requests. It prints the figures of docs/search.md.
 */
class SearchCorpusTests {

	private static final Path CORPUS = Path.of("../../shared/bfcl");

	private static final String SEARCH = """
			{"choices":[{"finish_reason":"tool_calls","message":{"role":"assistant","tool_calls":[{"id":"1",
			"type":"function","function":{"name":"search_tools","arguments":"{\\"query\\":\\"current weather\\"}"}}]}}]}""";

	private static final String ANSWER = """
			{"choices":[{"finish_reason":"stop","message":{"role":"assistant","content":"Mild."}}]}""";

	private static List<ToolFunction> tools;

	private static List<JsonNode> calls;

	@BeforeAll
	static void readCorpus() throws IOException {
		assumeTrue(Files.isDirectory(CORPUS), "The corpus is not in ../shared/bfcl");
		tools = read("tools.jsonl").stream()
			.map((tool) -> LuceneToolSearchTests.tool(tool.get("name").asString(), tool.get("description").asString())
				.schema(tool.get("parameters").toString())
				.build())
			.toList();
		calls = read("calls.jsonl");
	}

	@Test
	void rightToolIsAmongTheFirstFive() {
		ToolRegistry registry = ToolRegistry.create();
		tools.forEach(registry::register);
		ToolSearch search = new LuceneToolSearch(registry);
		long start = System.nanoTime();
		search.search("first", 5);
		System.out.printf("First search, which indexes: %d ms%n", (System.nanoTime() - start) / 1_000_000);
		List<JsonNode> heldOut = calls.stream().filter(SearchCorpusTests::isHeldOut).toList();
		for (List<JsonNode> queries : List.of(calls, heldOut)) {
			System.out.printf("%d queries: first %.3f, first five %.3f, first ten %.3f%n", queries.size(),
					recall(search, queries, 1), recall(search, queries, 5), recall(search, queries, 10));
		}
		System.out.printf("Median search: %d microseconds%n", medianMicros(search));
		assertThat(recall(search, calls, 5)).isGreaterThanOrEqualTo(0.91);
	}

	@Test
	void searchMakesTheRequestFarSmaller() throws IOException {
		List<Integer> without = requestSizes(false, ANSWER);
		List<Integer> with = requestSizes(true, SEARCH, ANSWER);
		System.out.printf("Request bytes without search %s, and before and after one %s%n", without, with);
		assertThat(with).hasSize(2).allSatisfy((size) -> assertThat(size).isLessThan(without.get(0) / 50));
	}

	private static List<Integer> requestSizes(boolean search, String... replies) throws IOException {
		List<Integer> sizes = new CopyOnWriteArrayList<>();
		HttpServer provider = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
		provider.createContext("/", (exchange) -> {
			byte[] reply = replies[sizes.size()].getBytes(StandardCharsets.UTF_8);
			sizes.add(exchange.getRequestBody().readAllBytes().length);
			exchange.getResponseHeaders().set("Content-Type", "application/json");
			exchange.sendResponseHeaders(200, reply.length);
			exchange.getResponseBody().write(reply);
			exchange.close();
		});
		provider.start();
		try {
			new ApplicationContextRunner().withConfiguration(library())
				.withPropertyValues("toolcall.base-url=http://127.0.0.1:" + provider.getAddress().getPort(),
						"toolcall.model=test", "toolcall.tools.search.enabled=" + search)
				.run((context) -> {
					tools.forEach(context.getBean(ToolRegistry.class)::register);
					context.getBean(ChatOrchestrator.class).ask("Do I need a coat in Oslo?");
				});
			return sizes;
		}
		finally {
			provider.stop(0);
		}
	}

	private static AutoConfigurations library() {
		return AutoConfigurations.of(ImportCandidates.load(AutoConfiguration.class, null)
			.getCandidates()
			.stream()
			.filter((name) -> name.startsWith("dev.toolcall."))
			.map((name) -> ClassUtils.resolveClassName(name, null))
			.toArray(Class<?>[]::new));
	}

	/**
	 * These queries, which share no tool with the rest, were left out when the weights
	 * were set.
	 */
	private static boolean isHeldOut(JsonNode call) {
		CRC32 checksum = new CRC32();
		checksum.update(call.get("tool").asString().getBytes(StandardCharsets.UTF_8));
		return checksum.getValue() % 3 == 0;
	}

	private static double recall(ToolSearch search, List<JsonNode> queries, int limit) {
		return queries.stream()
			.filter((call) -> search.search(call.get("query").asString(), limit)
				.stream()
				.map(ToolDefinition::name)
				.anyMatch(call.get("tool").asString()::equals))
			.count() / (double) queries.size();
	}

	private static long medianMicros(ToolSearch search) {
		List<Long> times = new ArrayList<>();
		for (JsonNode call : calls) {
			long start = System.nanoTime();
			search.search(call.get("query").asString(), 5);
			times.add((System.nanoTime() - start) / 1000);
		}
		times.sort(null);
		return times.get(times.size() / 2);
	}

	private static List<JsonNode> read(String file) throws IOException {
		return Files.readAllLines(CORPUS.resolve(file)).stream().map(JsonMapper.shared()::readTree).toList();
	}

}
