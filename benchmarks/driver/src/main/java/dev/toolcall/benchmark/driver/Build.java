package dev.toolcall.benchmark.driver;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Where {@code benchmarks/run} leaves what it builds, from the root of the repository.
 */
final class Build {

	static final Path OUTPUT = Path.of("benchmarks", "target");

	private Build() {
	}

	static List<Path> dependencies(String module) throws IOException {
		String paths = Files.readString(target(module).resolve("classpath.txt")).strip();
		return Stream.of(paths.split(File.pathSeparator, -1)).map(Path::of).toList();
	}

	/** Return the module's jar, if it has code, and its dependencies. */
	static List<Path> classPath(String module) throws IOException {
		try (Stream<Path> files = Files.list(target(module))) {
			return Stream
				.concat(files.filter((file) -> file.toString().endsWith(".jar")), dependencies(module).stream())
				.toList();
		}
	}

	static List<Path> classPath(List<String> modules) throws IOException {
		List<Path> all = new ArrayList<>();
		for (String module : modules) {
			all.addAll(classPath(module));
		}
		return all.stream().distinct().toList();
	}

	static String join(List<Path> classPath) {
		return classPath.stream().map(Path::toString).collect(Collectors.joining(File.pathSeparator));
	}

	private static Path target(String module) {
		return Path.of("benchmarks", module, "target").toAbsolutePath();
	}

}
