package dev.toolcall.benchmark.driver;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

import javax.tools.ToolProvider;

import dev.toolcall.benchmark.harness.ToolBox;

/**
 * Writes and compiles classes of ordinary annotated methods, the same for each library.
 */
record ToolSources(Library library, int count, Marks marks) {

	private static final String MCP_ANNOTATIONS = "@org.springframework.ai.mcp.annotation.";

	/** Return the folder of the classes, which later runs use again. */
	Path compile(List<Path> classPath) throws IOException {
		Path folder = Build.OUTPUT.resolve("tools")
			.resolve(this.library + "-" + this.count + "-" + this.marks.name().toLowerCase(Locale.ROOT));
		Path done = folder.resolve("compiled");
		if (Files.exists(done)) {
			return folder;
		}
		Files.createDirectories(folder);
		List<String> arguments = new ArrayList<>(List.of("-parameters", "-proc:none", "-nowarn", "--release", "17",
				"-d", folder.toString(), "-cp", Build.join(classPath)));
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
				""".formatted(toolAnnotations().replace("%s", "DESCRIPTION"), ToolBox.name(tool),
				parameter("CITY", "NotBlank"), parameter("DAYS", "Min(1)", "Max(30)"), parameter("UNIT"), tool);
	}

	private String toolAnnotations() {
		return switch (this.marks) {
			case PLAIN, CONSTRAINED -> this.library.toolAnnotation;
			case GUARDED -> this.library.toolAnnotation
					+ " @org.springframework.security.access.prepost.PreAuthorize(\"hasRole('" + ToolBox.ROLE + "')\")";
			case SPRING_AI_MCP -> this.library.toolAnnotation + " " + MCP_ANNOTATIONS + "McpTool(description = %s)";
		};
	}

	private String parameter(String description, String... constraints) {
		String annotation = (this.marks == Marks.SPRING_AI_MCP) ? MCP_ANNOTATIONS + "McpToolParam(description = %s)"
				: this.library.parameterAnnotation;
		return annotation.replace("%s", description) + Stream.of(constraints)
			.filter((constraint) -> this.marks == Marks.CONSTRAINED)
			.map((constraint) -> " @jakarta.validation.constraints." + constraint)
			.collect(Collectors.joining());
	}

	/** The annotations on the tools. */
	enum Marks {

		/** The library's own. */
		PLAIN,

		/** Those, and Bean Validation's. */
		CONSTRAINED,

		/** Those, and Spring Security's. */
		GUARDED,

		/** Those, and the ones that Spring AI's MCP server looks for. */
		SPRING_AI_MCP

	}

}
