package dev.toolcall.benchmark.driver;

import java.util.List;

import dev.toolcall.benchmark.harness.Script;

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

}
