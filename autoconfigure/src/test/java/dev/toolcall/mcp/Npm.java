package dev.toolcall.mcp;

import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.channels.FileLock;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;

import org.junit.jupiter.api.condition.OS;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

/**
 * Installs npm packages for the tests, once for each build folder.
 */
public final class Npm {

	private static final String NPM = OS.WINDOWS.isCurrentOs() ? "npm.cmd" : "npm";

	private Npm() {
	}

	public static void requireNode() throws InterruptedException {
		if (!"true".equals(System.getenv("CI"))) {
			assumeTrue(runs("node") && runs(NPM), "Node and npm are not installed");
		}
	}

	/** Return the folder whose {@code node_modules} has these exact versions. */
	public static synchronized Path install(String... packages) throws IOException, InterruptedException {
		requireNode();
		Path home = Path.of("target", "npm", Integer.toHexString(List.of(packages).hashCode())).toAbsolutePath();
		Path installed = home.resolve("installed");
		// The tests run in several JVMs.
		try (FileChannel file = FileChannel.open(Files.createDirectories(home).resolve("lock"),
				StandardOpenOption.CREATE, StandardOpenOption.WRITE); FileLock lock = file.lock()) {
			if (!Files.exists(installed)) {
				List<String> command = new ArrayList<>(List.of(NPM, "install", "--prefix", home.toString(),
						"--no-package-lock", "--ignore-scripts", "--no-audit", "--no-fund", "--prefer-offline"));
				command.addAll(List.of(packages));
				Output output = run(home, command);
				assertThat(output.exitCode()).as("npm install: %s", output.text()).isZero();
				Files.createFile(installed);
			}
		}
		return home;
	}

	/** Run a program to its end. */
	public static Output run(Path folder, List<String> command) throws IOException, InterruptedException {
		Path log = Files.createTempFile(folder, "output", ".log");
		Process process = new ProcessBuilder(command).directory(folder.toFile())
			.redirectErrorStream(true)
			.redirectOutput(log.toFile())
			.start();
		process.waitFor(2, TimeUnit.MINUTES);
		return new Output(process.destroyForcibly().waitFor(), Files.readString(log));
	}

	private static boolean runs(String program) throws InterruptedException {
		try {
			return new ProcessBuilder(program, "--version").start().waitFor() == 0;
		}
		catch (IOException ex) {
			return false;
		}
	}

	public record Output(int exitCode, String text) {
	}

}
