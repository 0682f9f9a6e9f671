package dev.toolcall.autoconfigure;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.List;

import org.jspecify.annotations.Nullable;

import org.springframework.boot.context.event.ApplicationEnvironmentPreparedEvent;
import org.springframework.boot.context.event.ApplicationFailedEvent;
import org.springframework.boot.context.event.ApplicationReadyEvent;
import org.springframework.boot.context.event.SpringApplicationEvent;
import org.springframework.context.ApplicationListener;
import org.springframework.core.NativeDetector;
import org.springframework.core.Ordered;
import org.springframework.core.env.Environment;
import org.springframework.core.io.ClassPathResource;

/**
 * Loads the library classes that the context and a first run need on another core, while
 * the application starts. Loading and verifying them is the largest cost of both. No
 * class is initialized, so none of their code runs: Netty reads no setting early, and two
 * threads cannot meet in a cycle of initializers.
 * <p>
 * Spring Boot's {@code BackgroundPreinitializer}s share one thread, on which these would
 * come too late, and start-up waits for them to end.
 */
final class ClassPreloader implements ApplicationListener<SpringApplicationEvent>, Ordered {

	/** In the order of their first use. {@code benchmarks/record-classes} writes it. */
	private static final String CLASSES = "preloaded-classes.txt";

	/** Whoever turns Spring Boot's background work off wants none of ours. */
	private static final String IGNORE = "spring.backgroundpreinitializer.ignore";

	private volatile @Nullable Thread thread;

	private volatile boolean stopped;

	/**
	 * After the settings are read and Reactor's debug agent is installed, which misses
	 * classes that are already loaded; and before logging is set up, which takes long.
	 */
	@Override
	public int getOrder() {
		return Ordered.HIGHEST_PRECEDENCE + 15;
	}

	@Override
	public void onApplicationEvent(SpringApplicationEvent event) {
		if (event instanceof ApplicationEnvironmentPreparedEvent prepared) {
			ClassLoader loader = prepared.getSpringApplication().getClassLoader();
			if (this.thread == null && isWorthwhile(prepared.getEnvironment(), loader)) {
				start(loader);
			}
		}
		else if (event instanceof ApplicationReadyEvent || event instanceof ApplicationFailedEvent) {
			stop();
		}
	}

	private static boolean isWorthwhile(Environment environment, ClassLoader loader) {
		return Runtime.getRuntime().availableProcessors() > 1 && loader.isRegisteredAsParallelCapable()
				&& !NativeDetector.inNativeImage() && !Boolean.getBoolean(IGNORE) && isEnabled(environment);
	}

	private static boolean isEnabled(Environment environment) {
		try {
			return environment.getProperty("toolcall.enabled", "true").equalsIgnoreCase("true");
		}
		catch (IllegalArgumentException ex) {
			// A placeholder, which a later source of settings may resolve.
			return false;
		}
	}

	private void start(ClassLoader loader) {
		Thread thread = new Thread(() -> preload(loader), "toolcall-preload");
		thread.setDaemon(true);
		this.thread = thread;
		thread.start();
	}

	private void preload(ClassLoader loader) {
		for (String name : names()) {
			if (this.stopped) {
				return;
			}
			link(name, loader);
		}
	}

	private static List<String> names() {
		try {
			return new ClassPathResource(CLASSES, ClassPreloader.class).getContentAsString(StandardCharsets.UTF_8)
				.lines()
				.toList();
		}
		catch (IOException ex) {
			// A jar that was repackaged without it only starts more slowly.
			return List.of();
		}
	}

	@SuppressWarnings("ReturnValueIgnored")
	private static void link(String name, ClassLoader loader) {
		try {
			// Reflection makes the JVM verify the class.
			Class.forName(name, false, loader).getConstructors();
		}
		catch (ClassNotFoundException | LinkageError | RuntimeException ex) {
			// Other versions have other classes. Whoever needs this one gets the error.
		}
	}

	/** Waits for one class at most. An interrupt could close a jar's shared channel. */
	private void stop() {
		this.stopped = true;
		Thread thread = this.thread;
		try {
			if (thread != null) {
				thread.join();
			}
		}
		catch (InterruptedException ex) {
			Thread.currentThread().interrupt();
		}
	}

}
