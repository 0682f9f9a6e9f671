package dev.toolcall.benchmark.driver;

import java.io.IOException;
import java.util.Locale;

import dev.toolcall.benchmark.harness.Figures;
import dev.toolcall.benchmark.harness.Mode;
import dev.toolcall.benchmark.harness.Script;
import dev.toolcall.benchmark.harness.Trial;

/** Soaks toolcall, and prints what it held before and after. */
record SoakSuite(Options options, Launcher launcher) {

	private static final int CALLERS = 32;

	/** Return whether every run ended as it should and nothing grew. */
	boolean run() throws IOException, InterruptedException {
		// Each fault would be logged, by the hundred thousand.
		Load load = new Load("soak", Trial.SOAK, Script.SMALL, CALLERS, "logging.level.dev.toolcall=off",
				"logging.level.dev.toolcall.benchmark=info", "logging.level.reactor.netty=error");
		boolean sound = true;
		for (String protocol : this.options.protocols) {
			Jvm jvm = this.launcher.start(new Entry(Library.TOOLCALL, Mode.ASYNC, protocol), Library.TOOLCALL.module,
					load);
			Figures figures = jvm.finish();
			Table table = new Table("held at rest", "start", "end");
			table.add("heap MB", figures.get("start.heap") / 1e6, figures.get("end.heap") / 1e6);
			table.add("direct memory MB", figures.get("start.direct") / 1e6, figures.get("end.direct") / 1e6);
			table.add("threads", figures.get("start.threads"), figures.get("end.threads"));
			table.add("sockets", figures.get("start.connections"), figures.get("end.connections"));
			table.print("Soak on " + protocol);
			System.out.printf(Locale.ROOT,
					"%n%,.0f answered, %,.0f failed as expected, %,.0f cancelled, %,.0f wrong.%n",
					figures.get("answered"), figures.get("failed"), figures.get("cancelled"),
					figures.get(Figures.FAILURES));
			sound &= holds(figures.get("grew") == 0, "More is held at the end than at the start", jvm);
			sound &= holds(figures.get(Figures.FAILURES) == 0, "Some runs did not end as they should", jvm);
			sound &= holds(!jvm.said("LEAK:"), "Netty found a buffer that was never released", jvm);
		}
		return sound;
	}

	private static boolean holds(boolean condition, String otherwise, Jvm jvm) {
		if (!condition) {
			System.out.println("FAILED. " + otherwise + ". See " + jvm.log());
		}
		return condition;
	}

}
