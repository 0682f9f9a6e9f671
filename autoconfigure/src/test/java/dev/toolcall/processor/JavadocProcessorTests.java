package dev.toolcall.processor;

import java.io.File;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

import dev.toolcall.model.ToolDefinition;
import dev.toolcall.schema.types.Javadocs;
import dev.toolcall.tool.ToolRegistry;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

import org.springframework.core.annotation.AliasFor;

import static org.assertj.core.api.Assertions.assertThat;

/**
 * Runs the javac of this JDK, and of each that is installed beside it.
 */
class JavadocProcessorTests {

	private static final Path THIS_JDK = Path.of(System.getProperty("java.home"));

	private static final String SHOP = """
			import dev.toolcall.tool.Tool;

			public class Shop {
				/// Find `List<Item>` **quickly**, as [Shop#find] and [the guide](guide.html) say.
				///
				/// - by sku_code or item_name
				/// - by 2 * 3
				/// @param query what to look for,
				///        such as `a_b_c`
				@Tool
				public String find(Query query, Query other) {
					return "";
				}
			}
			""";

	private static final String QUERY = """
			/// A search.
			/// @param text the _words_
			public record Query(String text,
					/** How many. */ int limit,
					/// Where to start.
					int offset, int page) {
			}
			""";

	@TempDir
	Path folder;

	static Stream<Path> jdks() throws Exception {
		List<Path> jdks = new ArrayList<>(List.of(THIS_JDK.toRealPath()));
		try (Stream<Path> siblings = Files.list(jdks.get(0).getParent())) {
			for (Path jdk : siblings.filter(JavadocProcessorTests::isJava17OrLater).sorted().toList()) {
				jdks.add(jdk.toRealPath());
			}
		}
		return jdks.stream().distinct();
	}

	@ParameterizedTest
	@MethodSource("jdks")
	void markdownCommentsAreRecordedFromAProcessorPathOfOurJarAlone(Path jdk) throws Exception {
		String output = compile(jdk, List.of("-processorpath", location(JavadocProcessor.class)), write("Shop", SHOP),
				write("Query", QUERY));
		assertThat(output).isEmpty();
		ToolDefinition find = definition();
		assertThat(find.description()).isEqualTo(
				"Find List<Item> quickly, as Shop.find and the guide say.\n\n- by sku_code or item_name\n- by 2 * 3");
		assertThat(find.parameters().at("/properties/query/description").asString())
			.isEqualTo("what to look for, such as a_b_c");
		assertThat(find.parameters().at("/$defs/Query").findValuesAsString("description")).containsExactly("A search.",
				"the words", "How many.", "Where to start.");
	}

	@ParameterizedTest
	@MethodSource("jdks")
	void aTypeThatIsCompiledAloneIsRecordedAfresh(Path jdk) throws Exception {
		List<String> fromClassPath = List.of("-proc:full");
		assertThat(compile(jdk, fromClassPath, write("Shop", SHOP), write("Query", QUERY))).isEmpty();
		compile(jdk, fromClassPath, write("Query", "/** @param text new words */ public record Query(String text) {}"));
		assertThat(definition().parameters().at("/$defs/Query").findValuesAsString("description"))
			.containsExactly("new words");
		assertThat(compile(jdk, fromClassPath, write("Query", "public record Query(String text) {}"))).isEmpty();
		assertThat(definition().parameters().at("/$defs/Query").findValuesAsString("description")).isEmpty();
		assertThat(definition().description()).startsWith("Find");
	}

	@Test
	void brokenCommentsBreakNoBuild() throws Exception {
		Path source = write("Shop", """
				/***/
				public class Shop {
					/**/ int a;
					/** {@link} {@value} {@snippet} &#99999999; &#xFFFFFF; &what; <pre> \\\\ \\t {@code open
					 * @param
					 */
					@dev.toolcall.tool.Tool
					public void find() {
					}
				}
				""");
		assertThat(compile(THIS_JDK, List.of("-proc:full"), source)).isEmpty();
		assertThat(definition().description()).contains("&what;", "\\\\ \\t", "open");
	}

	@Test
	void sourcesThatSpringAotGeneratedAreNotRecorded() throws Exception {
		Path generated = write("Shop__BeanDefinitions", """
				/** Bean definitions for Shop. */
				@org.springframework.aot.generate.Generated
				public class Shop__BeanDefinitions {
					/** Bean definitions for a part of it. */
					public static class Part {
					}
				}
				""");
		assertThat(compile(THIS_JDK, List.of("-proc:full"), generated, write("Query", QUERY))).isEmpty();
		assertThat(this.folder.resolve("classes").resolve(Javadocs.LOCATION).toFile().list())
			.containsExactly("Query.properties");
	}

	private Path write(String name, String source) throws Exception {
		return Files.writeString(this.folder.resolve(name + ".java"), source);
	}

	private String compile(Path jdk, List<String> options, Path... sources) throws Exception {
		Path classes = Files.createDirectories(this.folder.resolve("classes"));
		List<String> command = new ArrayList<>(List.of(jdk.resolve("bin/javac").toString(), "-J-XX:TieredStopAtLevel=1",
				"--release", "17", "-parameters", "-d", classes.toString(), "-cp",
				String.join(File.pathSeparator, classes.toString(), location(JavadocProcessor.class),
						location(AliasFor.class), location(Nullable.class))));
		command.addAll(options);
		Stream.of(sources).forEach((source) -> command.add(source.toString()));
		Process javac = new ProcessBuilder(command).redirectErrorStream(true).start();
		String output = new String(javac.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
		assertThat(javac.waitFor()).as(output).isZero();
		return output;
	}

	private ToolDefinition definition() throws Exception {
		URL[] classes = { this.folder.resolve("classes").toUri().toURL() };
		try (URLClassLoader loader = new URLClassLoader(classes, getClass().getClassLoader())) {
			ToolRegistry registry = ToolRegistry.create();
			registry.registerAnnotated(loader.loadClass("Shop").getConstructor().newInstance());
			return registry.definitions().get(0);
		}
	}

	private static String location(Class<?> type) throws Exception {
		return Path.of(type.getProtectionDomain().getCodeSource().getLocation().toURI()).toString();
	}

	private static boolean isJava17OrLater(Path jdk) {
		return Files.isExecutable(jdk.resolve("bin/javac")) && Files.exists(jdk.resolve("jmods/jdk.jpackage.jmod"))
				|| Files.isExecutable(jdk.resolve("bin/jwebserver"));
	}

}
