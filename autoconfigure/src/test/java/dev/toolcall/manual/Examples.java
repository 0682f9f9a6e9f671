package dev.toolcall.manual;

import java.io.IOException;
import java.net.URI;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;

import javax.tools.Diagnostic;
import javax.tools.DiagnosticCollector;
import javax.tools.JavaFileObject;
import javax.tools.SimpleJavaFileObject;
import javax.tools.ToolProvider;

import com.sun.source.util.JavacTask;

/**
 * Compiles a page's examples, each as the members of a class or else as statements, with
 * the usual imports and the few names that the manual takes for granted.
 */
final class Examples {

	private static final String IMPORTS = Stream
		.of("java.math.*", "java.nio.file.*", "java.time.*", "java.util.*", "dev.toolcall.bridge.*",
				"dev.toolcall.chat.*", "dev.toolcall.conversation.*", "dev.toolcall.model.*",
				"dev.toolcall.model.http.*", "dev.toolcall.review.*", "org.springframework.context.event.EventListener",
				"org.springframework.security.core.userdetails.*", "org.springframework.security.authentication.*",
				"dev.toolcall.web.*", "dev.toolcall.search.*", "dev.toolcall.test.*", "dev.toolcall.tool.*",
				"jakarta.validation.constraints.*", "org.jspecify.annotations.*", "org.junit.jupiter.api.*",
				"reactor.core.publisher.*", "tools.jackson.databind.JsonNode",
				"org.springframework.beans.factory.annotation.*", "org.springframework.boot.CommandLineRunner",
				"org.springframework.boot.test.context.*", "org.springframework.context.annotation.*",
				"org.springframework.core.ParameterizedTypeReference", "org.springframework.core.env.Environment",
				"org.springframework.http.MediaType", "org.springframework.security.access.prepost.*",
				"org.springframework.stereotype.*", "org.springframework.web.bind.annotation.*",
				"org.springframework.web.reactive.function.client.*",
				"dev.toolcall.conversation.ConversationPolicy.Action", "org.springframework.security.authorization.*",
				"org.springframework.security.core.context.*", "org.springframework.boot.http.client.reactive.*",
				"org.springframework.boot.http.client.autoconfigure.reactive.*", "reactor.netty.transport.*",
				"static org.assertj.core.api.Assertions.*")
		.map((name) -> "import " + name + ";")
		.collect(Collectors.joining());

	private static final String GIVEN = """
			ChatOrchestrator orchestrator; ToolRegistry registry; OpenAiBridge bridge; Reviews reviews;
			Object cart; Object weather; String request;
			String post(String json) { return json; }
			interface Tokens { String forScope(String scope); }
			""";

	private Examples() {
	}

	/** Returns the errors. */
	static List<String> compile(List<String> examples, Path classes) throws IOException {
		List<JavaFileObject> sources = new ArrayList<>();
		sources.add(source("Given", IMPORTS + "class Given {" + GIVEN + "}"));
		for (String example : examples) {
			String name = "Example" + sources.size();
			String imports = example.lines().filter(Examples::isImport).collect(Collectors.joining());
			String body = example.lines().map((line) -> isImport(line) ? "" : line).collect(Collectors.joining("\n"));
			String head = IMPORTS + imports + "class " + name + " extends Given {";
			JavaFileObject members = source(name, head + body + "\n}");
			sources.add(errors(List.of(members), classes, false).isEmpty() ? members
					: source(name, head + "void run() throws Exception {" + body + "\n}}"));
		}
		return errors(sources, classes, true);
	}

	private static boolean isImport(String line) {
		return line.startsWith("import ");
	}

	private static List<String> errors(List<JavaFileObject> sources, Path classes, boolean whole) throws IOException {
		DiagnosticCollector<JavaFileObject> problems = new DiagnosticCollector<>();
		JavacTask task = (JavacTask) ToolProvider.getSystemJavaCompiler()
			.getTask(null, null, problems, List.of("-proc:none", "-d", classes.toString()), null, sources);
		if (whole) {
			task.call();
		}
		else {
			task.parse();
		}
		return problems.getDiagnostics()
			.stream()
			.filter((problem) -> problem.getKind() == Diagnostic.Kind.ERROR)
			.map((problem) -> problem.getSource().getName() + ", line " + problem.getLineNumber() + ": "
					+ problem.getMessage(null))
			.toList();
	}

	private static JavaFileObject source(String name, String code) {
		return new SimpleJavaFileObject(URI.create("string:///" + name + ".java"), JavaFileObject.Kind.SOURCE) {

			@Override
			public CharSequence getCharContent(boolean ignoreEncodingErrors) {
				return code;
			}

		};
	}

}
