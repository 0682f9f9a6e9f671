package dev.toolcall.interop;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;

import javax.tools.ToolProvider;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

import static org.assertj.core.api.Assertions.assertThat;

/**
 * Compiles the manual's examples that are marked {@code interop}, since they need a
 * library that only this module has.
 */
class InteropExampleTests {

	private static final Pattern EXAMPLE = Pattern.compile("^```java interop\n(.*?)^```",
			Pattern.MULTILINE | Pattern.DOTALL);

	private static final String IMPORTS = """
			import java.util.*;
			import dev.toolcall.tool.*;
			import io.swagger.v3.oas.annotations.*;
			import io.swagger.v3.oas.annotations.media.*;
			import org.springframework.data.domain.*;
			import org.springframework.web.bind.annotation.*;
			""";

	@Test
	void examplesCompile(@TempDir Path folder) throws IOException {
		List<String> examples = EXAMPLE.matcher(Files.readString(Path.of("../docs/existing-code.md")))
			.results()
			.map((block) -> block.group(1))
			.toList();
		assertThat(examples).isNotEmpty();
		Path source = Files.writeString(folder.resolve("Page.java"),
				IMPORTS + "class Page {" + String.join("", examples) + "}");
		ByteArrayOutputStream errors = new ByteArrayOutputStream();
		int status = ToolProvider.getSystemJavaCompiler().run(null, null, errors, "-proc:none", source.toString());
		assertThat(status).as(errors::toString).isZero();
	}

}
