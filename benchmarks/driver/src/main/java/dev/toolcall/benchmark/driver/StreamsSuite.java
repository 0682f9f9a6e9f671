package dev.toolcall.benchmark.driver;

import java.io.IOException;
import java.util.List;
import java.util.Locale;

import dev.toolcall.benchmark.driver.ToolSources.Marks;
import dev.toolcall.benchmark.harness.Figures;
import dev.toolcall.benchmark.harness.Mode;
import dev.toolcall.benchmark.harness.Script;
import dev.toolcall.benchmark.harness.Serving;
import dev.toolcall.benchmark.mock.HoldingModel;

/** Holds as many streams open on the chat endpoint as it can, and then lets them end. */
final class StreamsSuite {

	private static final Script SCRIPT = Script.SMALL.withRounds(1).withStream(8, 0);

	private static final int WARM_UP_STREAMS = 500;

	/** The live heap is read after this many streams, to see how many more fit. */
	private static final int FIRST_STEP = 2000;

	/** Past this share of the heap, the JVM would do little but collect. */
	private static final double FULL = 0.9;

	private final Options options;

	private final Table table = new Table("server", "held", "live KB a stream", "live MB", "peak resident MB",
			"sockets", "peak threads", "s to open", "cores to hold", "s to end", "failures", "ended by");

	StreamsSuite(Options options) {
		this.options = options;
	}

	/** Return whether every stream that was opened had the right answer. */
	boolean run() throws IOException, InterruptedException {
		boolean sound = true;
		for (ChatServer server : this.options.servers) {
			try (HoldingModel model = new HoldingModel();
					Launcher launcher = new Launcher(this.options, model.baseUrl())) {
				Jvm jvm = server.start(launcher);
				int port = (int) jvm.ask(Serving.READ).get(Serving.PORT);
				warmUp(jvm, port);
				try (Browsers browsers = new Browsers("held", port, SCRIPT)) {
					sound &= measure(server, jvm, browsers, model.hold());
				}
				jvm.stop();
			}
		}
		this.table.print(String.format(Locale.ROOT, "Up to %,d streams at once", this.options.streams));
		return sound;
	}

	// What the first runs load and cache is not a stream's.
	private static void warmUp(Jvm jvm, int port) throws IOException, InterruptedException {
		try (Browsers browsers = new Browsers("warm-up", port, SCRIPT)) {
			if (!browsers.open(WARM_UP_STREAMS) || browsers.finish() > 0) {
				throw new IOException("The warm-up failed: " + browsers.firstFailure().orElse("no answer came")
						+ ". See " + jvm.log());
			}
		}
	}

	private boolean measure(ChatServer server, Jvm jvm, Browsers browsers, Runnable release)
			throws IOException, InterruptedException {
		double idle = jvm.ask(Serving.COLLECT).get(Serving.HEAP);
		long start = System.nanoTime();
		String limit = fill(jvm, browsers, idle);
		double opening = secondsSince(start);
		System.err.printf(Locale.ROOT, "%,d are open after %.0f s%n", browsers.answering(), opening);
		Figures full = jvm.ask(Serving.COLLECT);
		start = System.nanoTime();
		Thread.sleep(this.options.duration().toMillis());
		double cores = (jvm.ask(Serving.READ).get(Figures.CPU) - full.get(Figures.CPU)) / secondsSince(start);
		double held = browsers.answering();
		start = System.nanoTime();
		release.run();
		int failures = browsers.finish();
		double ending = secondsSince(start);
		Figures last = jvm.ask(Serving.READ);
		browsers.firstFailure().ifPresent((failure) -> System.err.println(failure + ". See " + jvm.log()));
		this.table.add(server, held, (full.get(Serving.HEAP) - idle) / held / 1e3, full.get(Serving.HEAP) / 1e6,
				last.get(Figures.MEMORY) / 1e6, full.get(Serving.SOCKETS), last.get(Figures.THREADS), opening, cores,
				ending, failures, limit);
		return failures == 0;
	}

	/** Opens streams, and returns why there are no more. */
	private String fill(Jvm jvm, Browsers browsers, double idle) throws IOException, InterruptedException {
		int wanted = this.options.streams;
		int first = Math.min(FIRST_STEP, wanted);
		if (browsers.open(first)) {
			Figures now = jvm.ask(Serving.COLLECT);
			int fit = (int) (first * (now.get(Serving.MAX_HEAP) * FULL - idle) / (now.get(Serving.HEAP) - idle));
			if (browsers.open(Math.min(fit, wanted) - first)) {
				return (fit < wanted) ? "the heap" : "nothing";
			}
		}
		return browsers.firstFailure().orElse("further streams wait");
	}

	private static double secondsSince(long start) {
		return (System.nanoTime() - start) / 1e9;
	}

	/** The web stack, and what it speaks to the model. */
	enum ChatServer {

		MVC, WEBFLUX, WEBFLUX_HTTP2;

		private Jvm start(Launcher launcher) throws IOException {
			return launcher.start(new Entry(Library.TOOLCALL, Mode.ASYNC, Entry.COMMON_PROTOCOL),
					List.of(Library.TOOLCALL.module, (this == MVC) ? "mvc" : "webflux"), Marks.PLAIN,
					Load.served("streams-" + this, SCRIPT, (this == MVC) ? "servlet" : "reactive",
							"toolcall.web.path=" + Browsers.PATH, "server.http2.enabled=true",
							"benchmark.model-http2=" + (this == WEBFLUX_HTTP2)));
		}

		@Override
		public String toString() {
			return name().toLowerCase(Locale.ROOT).replace('_', '-');
		}

	}

}
