package dev.toolcall.autoconfigure.aot;

import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;

import javax.tools.ToolProvider;

import dev.toolcall.support.MockProvider;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;

import org.springframework.boot.SpringApplicationAotProcessor;

import static org.assertj.core.api.Assertions.assertThat;

/**
 * Takes an application through the steps of Spring Boot's build plugins, and runs it on
 * the generated code in a JVM of its own.
 */
class AotTests {

	@RegisterExtension
	static final MockProvider provider = new MockProvider();

	@TempDir
	private Path folder;

	@Test
	void everyAutoConfigurationAndDiscoveryWorkOnGeneratedCode() throws Exception {
		String sources = this.folder.resolve("sources").toString();
		String classes = this.folder.resolve("classes").toString();
		java(SpringApplicationAotProcessor.class.getName(), AotApplication.class.getName(), sources, classes, classes,
				"example", "app");
		compile(sources, classes);
		provider
			.call("book", "{\"entry\":{\"amount\":3}}", "book", "{\"entry\":{\"amount\":0}}", "now", "{}", "greet",
					"{}")
			.answer("Booked");
		String printed = java("-Dspring.aot.enabled=true", AotApplication.class.getName());
		assertThat(printed.lines().filter((line) -> line.matches("\\w+=.*"))).containsExactly("generated=true",
				"answer=Booked", "store=JdbcConversationStore", "listed=Book an entry.", "found=now", "tokens=20.0");
		assertThat(provider.results()).satisfiesExactly(
				(result) -> assertThat(result).isEqualTo("3 in a transaction: true"),
				(result) -> assertThat(result).contains("validation_error"),
				(result) -> assertThat(result).isEqualTo("noon"), (result) -> assertThat(result).isEqualTo("hello"));
	}

	private void compile(String sources, String classes) throws Exception {
		List<String> arguments = new ArrayList<>(
				List.of("-proc:none", "-parameters", "-cp", classPath(), "-d", classes));
		try (Stream<Path> files = Files.walk(Path.of(sources))) {
			files.filter(Files::isRegularFile).forEach((file) -> arguments.add(file.toString()));
		}
		assertThat(ToolProvider.getSystemJavaCompiler().run(null, null, null, arguments.toArray(String[]::new)))
			.isZero();
	}

	private String java(String... arguments) throws Exception {
		List<String> command = new ArrayList<>(
				List.of(Path.of(System.getProperty("java.home"), "bin", "java").toString(), "-XX:TieredStopAtLevel=1"));
		command.addAll(List.of(arguments));
		command.addAll(List.of("--spring.main.web-application-type=none", "--toolcall.base-url=" + provider.baseUrl(),
				"--toolcall.model=test-model", "--toolcall.conversations.store=jdbc",
				"--toolcall.mcp.servers.files.enabled=false", "--management.endpoints.web.exposure.include=tools"));
		Path output = this.folder.resolve("output");
		ProcessBuilder builder = new ProcessBuilder(command).redirectErrorStream(true).redirectOutput(output.toFile());
		builder.environment().put("CLASSPATH", classPath());
		Process process = builder.start();
		try {
			boolean succeeded = process.waitFor(3, TimeUnit.MINUTES) && process.exitValue() == 0;
			String printed = Files.readString(output);
			assertThat(succeeded).withFailMessage(printed).isTrue();
			return printed;
		}
		finally {
			process.destroyForcibly();
		}
	}

	private String classPath() {
		return this.folder.resolve("classes") + File.pathSeparator + System.getProperty("java.class.path");
	}

}
