package dev.toolcall.benchmark.driver;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.TimeUnit;

import dev.toolcall.benchmark.harness.Figures;

/**
 * A measured JVM.
 *
 * @param process its process
 * @param log its output
 * @param deadline when it is given up
 */
record Jvm(Process process, Path log, Instant deadline) {

	void await(String text) throws IOException, InterruptedException {
		while (!said(text)) {
			if (this.process.waitFor(100, TimeUnit.MILLISECONDS) || Instant.now().isAfter(this.deadline)) {
				throw new IOException("The application did not start. See " + this.log);
			}
		}
	}

	/** Lets a JVM begin that waits for its input to close. */
	void release() throws IOException {
		this.process.getOutputStream().close();
	}

	Figures finish() throws IOException, InterruptedException {
		if (!this.process.waitFor(Duration.between(Instant.now(), this.deadline).toMillis(), TimeUnit.MILLISECONDS)) {
			throw new IOException("The application did not finish. See " + this.log);
		}
		return figures().stream().findFirst().orElseThrow(this::failure);
	}

	/** Gives a JVM a line of input, and returns the figures that it prints for that. */
	Figures ask(String line) throws IOException, InterruptedException {
		int earlier = figures().size();
		if (!this.process.isAlive()) {
			throw failure();
		}
		this.process.getOutputStream().write((line + "\n").getBytes(StandardCharsets.UTF_8));
		this.process.getOutputStream().flush();
		while (figures().size() == earlier) {
			if (this.process.waitFor(50, TimeUnit.MILLISECONDS) || Instant.now().isAfter(this.deadline)) {
				throw failure();
			}
		}
		return figures().get(earlier);
	}

	/** Ends a JVM that reads its input, and waits until it has. */
	void stop() throws IOException, InterruptedException {
		release();
		finish();
	}

	/** Return the figures that it has printed so far. */
	List<Figures> figures() throws IOException {
		String output = Files.readString(this.log, StandardCharsets.ISO_8859_1);
		return Figures.find(output.substring(0, output.lastIndexOf('\n') + 1).lines().toList());
	}

	IOException failure() {
		return new IOException("The application failed. See " + this.log);
	}

	boolean said(String text) throws IOException {
		return Files.readString(this.log, StandardCharsets.ISO_8859_1).contains(text);
	}

}
