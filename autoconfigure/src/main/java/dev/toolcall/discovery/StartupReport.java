package dev.toolcall.discovery;

import java.util.List;

import dev.toolcall.tool.AsyncMethods;
import dev.toolcall.tool.ToolFunction;
import dev.toolcall.tool.ToolRegistry;
import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;

/**
 * Says which tools were found, and what about them is probably a mistake.
 */
final class StartupReport {

	private static final Log logger = LogFactory.getLog(ToolBeanPostProcessor.class);

	private static final int MOST_NAMES = 200;

	private StartupReport() {
	}

	static void log(ToolRegistry registry) {
		List<ToolFunction> tools = registry.registered();
		logger.info("Found " + tools.size() + ((tools.size() == 1) ? " tool" : " tools")
				+ (tools.isEmpty() ? "" : ": " + names(tools)));
		List<ToolFunction> undescribed = tools.stream()
			.filter((tool) -> tool.method() != null && tool.definition().description().isBlank())
			.toList();
		if (!undescribed.isEmpty()) {
			logger.warn("These tools have no description, so the model must guess what they do: " + names(undescribed)
					+ ". Give each a Javadoc comment, or @Tool(description). If they have Javadoc, our annotation "
					+ "processor did not run: in Maven set <maven.compiler.proc>full</maven.compiler.proc>, and in "
					+ "Gradle add the starter to annotationProcessor.");
		}
		tools.stream()
			.filter(AsyncMethods::returnsEarly)
			.forEach((tool) -> logger.warn(tool + " is @Async void, so the model is told only that it has started, "
					+ "and never of a failure. Return CompletableFuture<Void>, or remove @Async."));
		registry.reportUnmatchedOverrides((names) -> logger.warn("toolcall.tools.overrides names no tool by " + names
				+ ", so those settings have no effect. Check the spelling against the tools found."));
	}

	private static String names(List<ToolFunction> tools) {
		List<String> names = tools.stream().limit(MOST_NAMES).map(ToolFunction::name).toList();
		return String.join(", ", names) + ((tools.size() > MOST_NAMES) ? ", ..." : "");
	}

}
