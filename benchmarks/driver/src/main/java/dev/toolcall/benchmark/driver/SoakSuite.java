package dev.toolcall.benchmark.driver;

import java.io.IOException;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

import dev.toolcall.benchmark.harness.Figures;
import dev.toolcall.benchmark.harness.Mode;
import dev.toolcall.benchmark.harness.Script;
import dev.toolcall.benchmark.harness.SoakPart;
import dev.toolcall.benchmark.harness.ToolBox;
import dev.toolcall.benchmark.harness.Trial;

/** Soaks toolcall, and prints what it held before and after. */
record SoakSuite(Options options, Launcher launcher) {

	private static final int CALLERS = 32;

	/**
	 * So that direct memory is what buffers hold. Netty's pool keeps what its busiest
	 * moment needed, in chunks of up to 8 MiB, which could hide a leak or pass for one.
	 */
	private static final String UNPOOLED = "io.netty.allocator.type=unpooled";

	/** Return whether each part ran, every run ended as it should, and nothing grew. */
	boolean run() throws IOException, InterruptedException {
		String tools = IntStream.range(0, Script.SMALL.tools())
			.mapToObj(ToolBox::name)
			.collect(Collectors.joining(","));
		Jvm jvm = this.launcher.start(new Entry(Library.TOOLCALL, Mode.ASYNC, this.options.protocols.get(0)), "soak",
				new Load("soak", Trial.SOAK, Script.SMALL, CALLERS, UNPOOLED, "toolcall.web.tools=" + tools,
						"toolcall.mcp.serve.tools=linger," + tools));
		Figures figures = jvm.finish();
		print(figures);
		boolean sound = holds(figures.get("grew") == 0, "More is held at the end than at the start", jvm);
		sound &= holds(figures.get(Figures.FAILURES) == 0, "Some runs did not end as they should", jvm);
		sound &= holds(figures.get("dropped") == 0, "Reactor dropped errors", jvm);
		sound &= holds(!jvm.said("LEAK:"), "Netty found a buffer that was never released", jvm);
		for (SoakPart part : SoakPart.values()) {
			sound &= holds(figures.get(part.name()) > 0, "The soak never came to " + part, jvm);
		}
		return sound;
	}

	private static void print(Figures figures) {
		Table parts = new Table("part", "times");
		Stream.of(SoakPart.values()).forEach((part) -> parts.add(part, figures.get(part.name())));
		parts.add("wrong outcomes", figures.get(Figures.FAILURES));
		parts.add("dropped errors", figures.get("dropped"));
		parts.print("Soak, with its warm-up");
		Table held = new Table("figure", "start", "end");
		held.add("heap MB", figures.get("start.heap") / 1e6, figures.get("end.heap") / 1e6);
		held.add("direct memory MB", figures.get("start.direct") / 1e6, figures.get("end.direct") / 1e6);
		held.add("threads", figures.get("start.threads"), figures.get("end.threads"));
		held.add("sockets", figures.get("start.connections"), figures.get("end.connections"));
		held.print("Held at rest");
	}

	private static boolean holds(boolean condition, String otherwise, Jvm jvm) {
		if (!condition) {
			System.out.println("FAILED. " + otherwise + ". See " + jvm.log());
		}
		return condition;
	}

}
