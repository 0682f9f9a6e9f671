package dev.toolcall.benchmark.driver;

import java.util.ArrayList;
import java.util.List;

import dev.toolcall.benchmark.harness.Script;
import dev.toolcall.benchmark.harness.Trial;

/**
 * What one JVM is put through.
 *
 * @param name names its log and its recording
 * @param trial how it is measured
 * @param script the conversation
 * @param concurrency conversations at once
 * @param properties settings for the application, each as {@code name=value}
 */
record Load(String name, String trial, Script script, int concurrency, List<String> properties) {

	Load(String name, String trial, Script script, int concurrency, String... properties) {
		this(name, trial, script, concurrency, List.of(properties));
	}

	/** Create the load of a web application, which the driver calls on loopback. */
	static Load served(String name, Script script, String stack, String... properties) {
		List<String> all = new ArrayList<>(List.of(properties));
		all.addAll(List.of("spring.main.web-application-type=" + stack, "server.address=127.0.0.1", "server.port=0"));
		return new Load(name, Trial.SERVE, script, 1, all);
	}

}
