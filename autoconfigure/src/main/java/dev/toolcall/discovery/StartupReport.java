package dev.toolcall.discovery;

import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;

import dev.toolcall.tool.AsyncMethods;
import dev.toolcall.tool.Tool;
import dev.toolcall.tool.ToolFunction;
import dev.toolcall.tool.ToolRegistry;
import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;

import org.springframework.core.annotation.AnnotatedElementUtils;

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
		Map<Class<?>, String> cures = new HashMap<>();
		tools.stream()
			.filter((tool) -> tool.method() != null && tool.definition().description().isBlank())
			.collect(Collectors.groupingBy((tool) -> cures
				.computeIfAbsent(Objects.requireNonNull(tool.method()).targetClass(), MissingDescriptions::cure),
					LinkedHashMap::new, Collectors.toList()))
			.forEach((cure, undescribed) -> logger
				.warn("These tools have no description, so the model must guess what they do: " + names(undescribed)
						+ ". " + cure));
		tools.forEach(StartupReport::checkTimeout);
		tools.stream()
			.filter(AsyncMethods::returnsEarly)
			.forEach((tool) -> logger.warn(tool + " is @Async void, so the model is told only that it has started, "
					+ "and never of a failure. Return CompletableFuture<Void>, or remove @Async."));
		registry.reportUnmatchedOverrides((names) -> logger.warn("toolcall.tools.overrides names no tool by " + names
				+ ", so those settings have no effect. Check the spelling against the tools found."));
	}

	private static void checkTimeout(ToolFunction tool) {
		Tool declared = (tool.method() != null && tool.timeout() != null)
				? AnnotatedElementUtils.findMergedAnnotation(tool.method().method(), Tool.class) : null;
		if (declared != null && declared.timeout().matches("\\d{1,3}")) {
			logger.warn("%s has a timeout of %2$s, which means %2$s ms. Did you mean %2$ss? If not, write %2$sms."
				.formatted(tool, declared.timeout()));
		}
	}

	private static String names(List<ToolFunction> tools) {
		List<String> names = tools.stream().limit(MOST_NAMES).map(ToolFunction::name).toList();
		return String.join(", ", names) + ((tools.size() > MOST_NAMES) ? ", ..." : "");
	}

}
