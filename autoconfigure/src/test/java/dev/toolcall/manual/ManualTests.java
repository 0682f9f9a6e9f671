package dev.toolcall.manual;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;

import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

import static org.assertj.core.api.Assertions.assertThat;

class ManualTests {

	private static final Pattern JAVA = Pattern.compile("^```java\n(.*?)^```", Pattern.MULTILINE | Pattern.DOTALL);

	private static final Pattern LINK = Pattern.compile("\\]\\((?!https?:)([^)#]*)(?:#([^)]+))?\\)");

	static List<Path> pages() throws IOException {
		try (Stream<Path> docs = Files.list(Path.of("../docs"))) {
			return Stream.concat(Stream.of(Path.of("../README.md")), docs.sorted())
				.filter((file) -> file.toString().endsWith(".md"))
				.toList();
		}
	}

	static List<Path> pagesWithExamples() throws IOException {
		List<Path> pages = new ArrayList<>();
		for (Path page : pages()) {
			if (JAVA.matcher(Files.readString(page)).find()) {
				pages.add(page);
			}
		}
		return pages;
	}

	@ParameterizedTest
	@MethodSource("pagesWithExamples")
	void examplesCompile(Path page, @TempDir Path classes) throws IOException {
		List<String> examples = JAVA.matcher(Files.readString(page)).results().map((block) -> block.group(1)).toList();
		assertThat(Examples.compile(examples, classes)).isEmpty();
	}

	@ParameterizedTest
	@MethodSource("pages")
	void linksLeadSomewhere(Path page) throws IOException {
		for (MatchResult link : LINK.matcher(Files.readString(page)).results().toList()) {
			Path target = link.group(1).isEmpty() ? page : page.resolveSibling(link.group(1));
			assertThat(target).exists();
			if (link.group(2) != null) {
				assertThat(Files.readAllLines(target)).filteredOn((line) -> line.startsWith("#"))
					.map(ManualTests::anchor)
					.contains(link.group(2));
			}
		}
	}

	private static String anchor(String heading) {
		return heading.toLowerCase(Locale.ROOT).replaceAll("[^a-z0-9 -]", "").strip().replace(' ', '-');
	}

}
