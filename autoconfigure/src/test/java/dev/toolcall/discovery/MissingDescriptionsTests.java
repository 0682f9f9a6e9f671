package dev.toolcall.discovery;

import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;

import javax.tools.ToolProvider;

import dev.toolcall.autoconfigure.ToolcallAutoConfiguration;
import dev.toolcall.test.ScriptedModel;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

import org.springframework.boot.autoconfigure.AutoConfigurations;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;

import static org.assertj.core.api.Assertions.assertThat;

@ExtendWith(OutputCaptureExtension.class)
class MissingDescriptionsTests {

	@ParameterizedTest
	@CsvSource(delimiter = '|', textBlock = """
			target/classes | lombok | Your pom.xml has annotationProcessorPaths: add <path> | maven.compiler.proc
			target/classes | toolcall-spring-boot-autoconfigure | Give each a Javadoc comment | did not run
			target/classes | | maven.compiler.proc | Gradle
			build/classes/java/main | | In Gradle | Maven
			""")
	void theCureFitsTheBuild(String output, String processor, String cure, String otherCure, @TempDir Path project,
			CapturedOutput log) throws Exception {
		Files.writeString(project.resolve("pom.xml"), (processor == null) ? "<project/>"
				: "<annotationProcessorPaths><artifactId>" + processor + "</artifactId></annotationProcessorPaths>");
		Path source = Files.writeString(project.resolve("Mute.java"),
				"public class Mute { @dev.toolcall.tool.Tool void mute() {} }");
		Path classes = Files.createDirectories(project.resolve(output));
		assertThat(ToolProvider.getSystemJavaCompiler()
			.run(null, null, null, "-proc:none", "-d", classes.toString(), source.toString())).isZero();
		try (URLClassLoader loader = new URLClassLoader(new URL[] { classes.toUri().toURL() },
				getClass().getClassLoader())) {
			new ApplicationContextRunner().withConfiguration(AutoConfigurations.of(ToolcallAutoConfiguration.class))
				.withBean(ScriptedModel.class, ScriptedModel::create)
				.withBean(loader.loadClass("Mute"))
				.run((context) -> assertThat(log.getAll().substring(log.getAll().lastIndexOf("no description")))
					.contains(cure)
					.doesNotContain(otherCure));
		}
	}

}
