package dev.toolcall.benchmark.driver;

import java.util.List;

import dev.toolcall.benchmark.harness.Mode;

/**
 * A contender: where its application is, how it marks tools, and the modes worth trying.
 */
enum Library {

	FLOOR("floor", "floor.FloorApplication", "", ""),

	SPRING_AI("spring-ai", "springai.SpringAiApplication",
			"@org.springframework.ai.tool.annotation.Tool(description = %s)",
			"@org.springframework.ai.tool.annotation.ToolParam(description = %s)"),

	LANGCHAIN4J("langchain4j", "langchain4j.LangChain4jApplication", "@dev.langchain4j.agent.tool.Tool(%s)",
			"@dev.langchain4j.agent.tool.P(%s)"),

	TOOLCALL("toolcall", "toolcall.ToolcallApplication", "@dev.toolcall.tool.Tool(%s)",
			"@dev.toolcall.tool.ToolParam(%s)");

	final String module;

	final String mainClass;

	final String toolAnnotation;

	final String parameterAnnotation;

	Library(String module, String mainClass, String toolAnnotation, String parameterAnnotation) {
		this.module = module;
		this.mainClass = "dev.toolcall.benchmark." + mainClass;
		this.toolAnnotation = toolAnnotation;
		this.parameterAnnotation = parameterAnnotation;
	}

	List<Mode> modes(Workload workload) {
		Mode usual = (workload == Workload.STREAM || workload == Workload.BURST) ? Mode.ASYNC : Mode.BLOCKING;
		return switch (this) {
			case FLOOR -> (workload == Workload.SLOW) ? List.of() : List.of(Mode.ASYNC);
			case TOOLCALL -> List.of(usual);
			// Streaming is its only way not to block, and is far slower in a burst.
			case SPRING_AI -> List.of((workload == Workload.STREAM) ? Mode.ASYNC : Mode.BLOCKING);
			case LANGCHAIN4J -> switch (workload) {
				// Its async modes cost over twice as much on the first, and the modes
				// left out of the others are best at nothing.
				case SMALL, LARGE -> List.of(Mode.BLOCKING, Mode.BLOCKING_INLINE);
				case BURST -> List.of(Mode.BLOCKING_INLINE, Mode.ASYNC_INLINE);
				case STREAM -> List.of(Mode.BLOCKING, Mode.ASYNC_INLINE);
				case SLOW -> List.of(Mode.BLOCKING_PARALLEL);
				case WEIGHT -> List.of(Mode.BLOCKING);
			};
		};
	}

	@Override
	public String toString() {
		return this.module;
	}

}
