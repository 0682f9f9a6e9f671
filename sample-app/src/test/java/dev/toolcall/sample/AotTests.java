package dev.toolcall.sample;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.TimeUnit;

import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

import static org.assertj.core.api.Assertions.assertThat;

/**
 * Runs after {@code process-aot}, in Maven's integration-test phase.
 */
@Tag("aot")
class AotTests {

	@Test
	void holdsItsConversationOnGeneratedCode(@TempDir Path folder) throws Exception {
		Path output = folder.resolve("output");
		ProcessBuilder java = new ProcessBuilder(Path.of(System.getProperty("java.home"), "bin", "java").toString(),
				"-XX:TieredStopAtLevel=1", "-Dspring.aot.enabled=true", MaintenanceDeskApplication.class.getName(),
				"--logging.level.dev.toolcall=info")
			.redirectInput(Files.writeString(folder.resolve("input"), "y\n").toFile())
			.redirectOutput(output.toFile())
			.redirectErrorStream(true);
		// With no provider in its environment, the sample talks to its stand-in.
		java.environment().keySet().removeIf((name) -> name.matches("(?i)(openai|toolcall|spring).*"));
		java.environment().put("CLASSPATH", System.getProperty("java.class.path"));
		Process process = java.start();
		try {
			boolean succeeded = process.waitFor(2, TimeUnit.MINUTES) && process.exitValue() == 0;
			String printed = Files.readString(output);
			assertThat(succeeded).as(printed).isTrue();
			assertThat(printed)
				.containsSubsequence("Starting AOT-processed", "stand-in", "Extracted: ", "ok in ", "needs approval",
						"Approved.", "ok in ", "Desk: ")
				.doesNotContain("have no description");
		}
		finally {
			process.destroyForcibly();
		}
	}

	@Test
	void hasHintsForItsToolsAndTheirJavadoc() {
		assertThat(Path
			.of("target/classes/META-INF/native-image/dev.toolcall/toolcall-sample-app/reachability-metadata.json"))
			.content()
			.contains("dev.toolcall.sample.plant.SpareParts$Order")
			.containsPattern("toolcall\\W+javadoc");
	}

}
