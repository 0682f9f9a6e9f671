package dev.toolcall.benchmark.driver;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

import javax.tools.ToolProvider;

import dev.toolcall.benchmark.harness.ToolBox;

/**
 * Writes and compiles classes of ordinary annotated methods, the same for each library.
 */
record ToolSources(Library library, int count, boolean constrained) {

	/** Return the folder of the classes, which later runs use again. */
	Path compile() throws IOException {
		Path folder = Build.OUTPUT.resolve("tools")
			.resolve(this.library + "-" + this.count + (this.constrained ? "-constrained" : ""));
		Path done = folder.resolve("compiled");
		if (Files.exists(done)) {
			return folder;
		}
		Files.createDirectories(folder);
		List<String> arguments = new ArrayList<>(List.of("-parameters", "-proc:none", "-nowarn", "--release", "17",
				"-d", folder.toString(), "-cp", Build.join(Build.classPath(this.library.module))));
		for (int first = 0; first < this.count; first += ToolBox.SIZE) {
			arguments
				.add(Files.writeString(folder.resolve(ToolBox.className(first) + ".java"), source(first)).toString());
		}
		if (ToolProvider.getSystemJavaCompiler().run(null, null, null, arguments.toArray(String[]::new)) != 0) {
			throw new IOException("The tools in " + folder + " do not compile");
		}
		Files.createFile(done);
		return folder;
	}

	private String source(int first) {
		String methods = IntStream.range(first, Math.min(first + ToolBox.SIZE, this.count))
			.mapToObj(this::method)
			.collect(Collectors.joining("\n"));
		return """
				package %s;

				import dev.toolcall.benchmark.harness.Forecast;
				import dev.toolcall.benchmark.harness.ToolBox;

				public class %s implements ToolBox {

				%s
				}
				""".formatted(ToolBox.PACKAGE, ToolBox.className(first), methods);
	}

	private String method(int tool) {
		return """
					%s
					public Forecast %s(%s String city, %s int days, %s String unit) throws InterruptedException {
						return Forecast.of(%s, city, days, unit);
					}
				""".formatted(this.library.toolAnnotation.replace("%s", "DESCRIPTION"), ToolBox.name(tool),
				parameter("CITY", "NotBlank"), parameter("DAYS", "Min(1)", "Max(30)"), parameter("UNIT"), tool);
	}

	private String parameter(String description, String... constraints) {
		String annotation = this.library.parameterAnnotation.replace("%s", description);
		return annotation + Stream.of(constraints)
			.filter((constraint) -> this.constrained)
			.map((constraint) -> " @jakarta.validation.constraints." + constraint)
			.collect(Collectors.joining());
	}

}
