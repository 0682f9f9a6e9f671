package dev.toolcall.benchmark.harness;

import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;

import org.jspecify.annotations.Nullable;

/**
 * What the driver asks of one JVM.
 *
 * @param trial the name of the {@link Trial}
 * @param baseUrl where the mock is
 * @param mode how the library is used
 * @param script the conversation
 * @param concurrency conversations at once
 * @param warmUp how long to run before measuring
 * @param duration how long to measure
 * @param recording where to write a flight recording of the measurement, if anywhere
 */
public record Job(String trial, String baseUrl, Mode mode, Script script, int concurrency, Duration warmUp,
		Duration duration, @Nullable Path recording) {

	static Job parse(String[] args) {
		return new Job(args[0], args[1], Mode.valueOf(args[2]), Script.parse(args[3]), Integer.parseInt(args[4]),
				Duration.parse(args[5]), Duration.parse(args[6]), args[7].isEmpty() ? null : Path.of(args[7]));
	}

	public Job with(Script script, int concurrency, Duration warmUp) {
		return new Job(this.trial, this.baseUrl, this.mode, script, concurrency, warmUp, this.duration, this.recording);
	}

	public List<String> arguments() {
		return Stream
			.of(this.trial, this.baseUrl, this.mode, this.script.question(), this.concurrency, this.warmUp,
					this.duration, Objects.toString(this.recording, ""))
			.map(String::valueOf)
			.toList();
	}

}
