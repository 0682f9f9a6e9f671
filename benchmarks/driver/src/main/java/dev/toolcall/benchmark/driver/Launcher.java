package dev.toolcall.benchmark.driver;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;

import dev.toolcall.benchmark.driver.ToolSources.Marks;
import dev.toolcall.benchmark.harness.Figures;
import dev.toolcall.benchmark.harness.Job;
import dev.toolcall.benchmark.harness.Trial;

/** Starts the measured JVMs, and ends any that are left. */
final class Launcher implements AutoCloseable {

	/**
	 * The compiler's threads must not end, or their time could not be told from the rest.
	 */
	static final List<String> JVM_OPTIONS = List.of("-Xmx1g", "-XX:-UseDynamicNumberOfCompilerThreads");

	/** What a JVM may take beyond its warm-up and its measurement. */
	private static final Duration GRACE = Duration.ofMinutes(5);

	private final Options options;

	private final String baseUrl;

	private final List<Process> processes = new ArrayList<>();

	Launcher(Options options, String baseUrl) {
		this.options = options;
		this.baseUrl = baseUrl;
	}

	Figures run(Entry entry, Load load) throws IOException, InterruptedException {
		Figures figures = start(entry, entry.library().module, load).finish();
		if (this.options.record) {
			new HotSpots(file(entry, load, ".jfr")).print();
		}
		return figures;
	}

	Jvm start(Entry entry, String module, Load load) throws IOException {
		boolean constrained = this.options.constraints && entry.library() == Library.TOOLCALL;
		return start(entry, List.of(module), constrained ? Marks.CONSTRAINED : Marks.PLAIN, load);
	}

	/** Starts a JVM with all that the modules have on its class path. */
	Jvm start(Entry entry, List<String> modules, Marks marks, Load load) throws IOException {
		System.err.println("Running " + load.name() + ": " + entry);
		List<Path> classPath = new ArrayList<>(Build.classPath(modules));
		classPath.add(new ToolSources(entry.library(), load.script().tools(), marks).compile(classPath));
		Path recording = this.options.record ? file(entry, load, ".jfr") : null;
		List<String> command = new ArrayList<>(JVM_OPTIONS);
		if (recording != null) {
			command.addAll(List.of("-XX:+UnlockDiagnosticVMOptions", "-XX:+DebugNonSafepoints",
					"-XX:FlightRecorderOptions=stackdepth=512"));
			if (!List.of(Trial.ROUNDS, Trial.SECURED).contains(load.trial())) {
				// Only rounds start a recording by themselves, after their warm-up.
				command.add("-XX:StartFlightRecording=settings=profile,filename=" + recording);
			}
		}
		command.add("-Dtoolcall.protocol=" + entry.protocol());
		load.properties().forEach((property) -> command.add("-D" + property));
		command.addAll(this.options.jvmOptions);
		command.addAll(List.of("-cp", Build.join(classPath), entry.library().mainClass));
		Job job = new Job(load.trial(), this.baseUrl, entry.mode(), load.script(), load.concurrency(),
				this.options.warmUp(), this.options.duration(), recording);
		command.addAll(job.arguments());
		Path log = file(entry, load, ".log");
		Process process = java(command).redirectErrorStream(true).redirectOutput(log.toFile()).start();
		this.processes.add(process);
		return new Jvm(process, log, Instant.now().plus(job.warmUp()).plus(job.duration()).plus(GRACE));
	}

	static ProcessBuilder java(List<String> arguments) {
		ProcessBuilder builder = new ProcessBuilder(Path.of(System.getProperty("java.home"), "bin", "java").toString());
		builder.command().addAll(arguments);
		// A developer's own settings must not point a benchmark at a paid model.
		builder.environment().keySet().removeIf((name) -> name.matches("(TOOLCALL|SPRING|OPENAI|ANTHROPIC|AZURE)_.*"));
		return builder;
	}

	private static Path file(Entry entry, Load load, String extension) throws IOException {
		return Files.createDirectories(Build.OUTPUT.resolve("runs"))
			.resolve(load.name() + "-" + entry.toString().replace(' ', '-') + extension);
	}

	@Override
	public void close() {
		this.processes.forEach(Process::destroyForcibly);
	}

}
