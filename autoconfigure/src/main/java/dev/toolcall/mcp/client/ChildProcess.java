package dev.toolcall.mcp.client;

import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;

import dev.toolcall.mcp.client.ServerAddress.Stdio;
import reactor.core.publisher.Mono;

/**
 * Starts and ends a server's process.
 */
final class ChildProcess {

	/** What a program needs to find its files, on Unix and on Windows. No keys. */
	private static final Set<String> INHERITED = Set.of("HOME", "LANG", "LC_ALL", "LOGNAME", "PATH", "SHELL", "TERM",
			"TMPDIR", "TZ", "USER", "APPDATA", "COMSPEC", "HOMEDRIVE", "HOMEPATH", "LOCALAPPDATA", "PATHEXT",
			"PROCESSOR_ARCHITECTURE", "PROGRAMFILES", "SYSTEMDRIVE", "SYSTEMROOT", "TEMP", "USERNAME", "USERPROFILE");

	private static final Duration GRACE = Duration.ofSeconds(1);

	private ChildProcess() {
	}

	static Process start(Stdio settings) throws IOException {
		List<String> command = new ArrayList<>(settings.args());
		command.add(0, settings.command());
		ProcessBuilder builder = new ProcessBuilder(command);
		builder.environment().keySet().removeIf((name) -> !INHERITED.contains(name.toUpperCase(Locale.ROOT)));
		builder.environment().putAll(settings.env());
		return builder.directory(settings.directory()).start();
	}

	/**
	 * End a process and those that it started, since a launcher such as npx is not the
	 * server itself: first by closing its input, then by asking, then by force.
	 */
	static Mono<Void> end(Process process, Runnable closeInput) {
		return Mono.defer(() -> {
			List<ProcessHandle> family = Stream.concat(Stream.of(process.toHandle()), process.descendants()).toList();
			closeInput.run();
			return exit(family).then(Mono.fromRunnable(() -> family.forEach(ProcessHandle::destroy)))
				.then(exit(family))
				.then(Mono.fromRunnable(() -> family.forEach(ProcessHandle::destroyForcibly)))
				.then(exit(family));
		});
	}

	private static Mono<Void> exit(List<ProcessHandle> family) {
		CompletableFuture<?>[] exits = family.stream().map(ProcessHandle::onExit).toArray(CompletableFuture<?>[]::new);
		return Mono.fromFuture(CompletableFuture.allOf(exits), true).timeout(GRACE, Mono.empty());
	}

}
