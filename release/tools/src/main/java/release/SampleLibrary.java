package release;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.spi.ToolProvider;

/**
 * Builds a small jar from text. Each line is a top-level type, except that the one which
 * begins with a brace is the configuration metadata.
 */
final class SampleLibrary {

	private static final Pattern TYPE = Pattern.compile("(?:class|interface|enum|record) (\\w+)");

	private SampleLibrary() {
	}

	static Library build(String text, String classPath, Path directory) throws IOException {
		Path classes = directory.resolve("classes");
		Path metadata = Files.createDirectories(classes.resolve("META-INF"));
		List<String> javac = new ArrayList<>(List.of("-proc:none", "-cp", classPath, "-d", classes.toString()));
		for (String line : text.lines().filter((each) -> !each.isBlank()).toList()) {
			if (line.startsWith("{")) {
				Files.writeString(metadata.resolve("spring-configuration-metadata.json"), line);
			}
			else {
				MatchResult type = TYPE.matcher(line).results().findFirst().orElseThrow();
				String source = "package sample; import java.util.*; import " + Library.INTERNAL + "; " + line;
				javac.add(Files.writeString(directory.resolve(type.group(1) + ".java"), source).toString());
			}
		}
		Path jar = directory.resolve("sample.jar");
		run("javac", javac);
		run("jar", List.of("--create", "--file", jar.toString(), "-C", classes.toString(), "."));
		return Library.read(jar, List.of(classPath));
	}

	private static void run(String tool, List<String> arguments) {
		if (ToolProvider.findFirst(tool)
			.orElseThrow()
			.run(System.out, System.err, arguments.toArray(String[]::new)) != 0) {
			throw new IllegalStateException(tool + " failed on " + arguments);
		}
	}

}
