package dev.toolcall.sample.console;

import java.io.BufferedReader;
import java.io.Console;
import java.io.IOException;
import java.io.InputStreamReader;
import java.lang.reflect.Method;
import java.nio.charset.Charset;
import java.time.Duration;
import java.util.Optional;
import java.util.regex.Pattern;

import reactor.core.publisher.Mono;
import reactor.core.scheduler.Schedulers;

import org.springframework.util.ReflectionUtils;

/**
 * Standard input and output, for a program that may have nobody in front of it.
 */
final class Terminal {

	/** A model's text must not move the cursor, or paint over an approval prompt. */
	private static final Pattern CONTROL_CHARACTERS = Pattern.compile("[\\p{Cc}&&[^\\n\\t]]");

	private static final Duration PATIENCE = Duration.ofMinutes(2);

	private final BufferedReader input = new BufferedReader(new InputStreamReader(System.in, Charset.defaultCharset()));

	private boolean midLine;

	private boolean userLeft;

	void paragraph(String text) {
		line("\n" + text);
	}

	void line(String text) {
		endLine();
		print(text + "\n");
	}

	/** Add to a line, which begins with the label. */
	void stream(String label, String text) {
		print(this.midLine ? text : label + text);
		this.midLine = true;
	}

	void endLine() {
		if (this.midLine) {
			print("\n");
			this.midLine = false;
		}
	}

	/**
	 * Read a line. Without a terminal, only input that is there already counts.
	 * @return the line, unless it is blank or nobody gave one
	 */
	Optional<String> prompt(String prompt) {
		boolean interactive = isTerminal();
		if (this.userLeft || !(interactive || hasInput())) {
			return Optional.empty();
		}
		if (interactive) {
			endLine();
			print(prompt);
		}
		Optional<String> line = Mono.fromCallable(this.input::readLine)
			.subscribeOn(Schedulers.boundedElastic())
			.timeout(PATIENCE)
			.onErrorComplete()
			.blockOptional();
		this.userLeft = line.isEmpty();
		this.midLine = interactive && this.userLeft;
		return line.map(String::strip).filter((text) -> !text.isEmpty());
	}

	/**
	 * Java 22 to 24 have a console even when input is redirected, and a method to tell.
	 */
	@SuppressWarnings("SystemConsoleNull")
	private static boolean isTerminal() {
		Console console = System.console();
		Method isTerminal = ReflectionUtils.findMethod(Console.class, "isTerminal");
		return console != null
				&& (isTerminal == null || Boolean.TRUE.equals(ReflectionUtils.invokeMethod(isTerminal, console)));
	}

	private boolean hasInput() {
		try {
			return this.input.ready();
		}
		catch (IOException ex) {
			return false;
		}
	}

	private void print(String text) {
		System.out.print(CONTROL_CHARACTERS.matcher(text).replaceAll(""));
		System.out.flush();
	}

}
