package dev.toolcall.discovery;

import java.io.IOException;
import java.net.URL;
import java.nio.charset.StandardCharsets;
import java.security.CodeSource;

import dev.toolcall.schema.types.Javadocs;

import org.springframework.core.KotlinDetector;
import org.springframework.core.io.UrlResource;

/**
 * Works out why a class's tools have no description, as far as its build shows.
 */
final class MissingDescriptions {

	private static final String PROCESSOR = "toolcall-spring-boot-autoconfigure";

	private static final String WRITE = "Give each a Javadoc comment, or @Tool(description).";

	private static final String DID_NOT_RUN = WRITE + " If they have Javadoc, our annotation processor did not run. ";

	private static final String PATHS = "add <path><groupId>dev.toolcall</groupId><artifactId>" + PROCESSOR
			+ "</artifactId><version>...</version></path> to them, since Maven then runs no other processor.";

	private static final String GRADLE = "In Gradle, add dev.toolcall:" + PROCESSOR + " to annotationProcessor.";

	private static final String MAVEN = "If Maven's compiler has annotationProcessorPaths, as it often does for Lombok, "
			+ PATHS + " If it has none, set <maven.compiler.proc>full</maven.compiler.proc>.";

	private MissingDescriptions() {
	}

	static String cure(Class<?> type) {
		if (KotlinDetector.isKotlinType(type)) {
			return "Kotlin's comments are not read: give each @Tool(description), and its parameters @ToolParam.";
		}
		if (type.getResource("/" + Javadocs.LOCATION + type.getName() + ".properties") != null) {
			return WRITE;
		}
		CodeSource source = type.getProtectionDomain().getCodeSource();
		URL classes = (source != null) ? source.getLocation() : null;
		if (classes != null && classes.getPath().contains("/build/classes/")) {
			return DID_NOT_RUN + GRADLE;
		}
		if (classes != null && classes.getPath().endsWith("/target/classes/")) {
			return forMaven(pom(classes));
		}
		return DID_NOT_RUN + MAVEN + " " + GRADLE;
	}

	private static String forMaven(String pom) {
		int paths = pom.indexOf("<annotationProcessorPaths");
		if (paths < 0) {
			// A parent may have them.
			return DID_NOT_RUN + MAVEN;
		}
		int own = pom.indexOf("toolcall-spring-boot-", paths);
		return (own >= 0 && own < pom.lastIndexOf("</annotationProcessorPaths")) ? WRITE
				: DID_NOT_RUN + "Your pom.xml has annotationProcessorPaths: " + PATHS;
	}

	private static String pom(URL classes) {
		try {
			return new UrlResource(classes).createRelative("../../pom.xml").getContentAsString(StandardCharsets.UTF_8);
		}
		catch (IOException ex) {
			return "";
		}
	}

}
