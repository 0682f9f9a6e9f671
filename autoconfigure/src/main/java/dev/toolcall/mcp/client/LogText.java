package dev.toolcall.mcp.client;

import java.util.regex.Pattern;

import org.springframework.util.StringUtils;

/**
 * Makes a server's words fit on one line of the log.
 */
final class LogText {

	private static final Pattern CONTROL = Pattern.compile("[\\p{Cc}\\p{Zl}\\p{Zp}]");

	private static final int MAX_LENGTH = 2000;

	private LogText() {
	}

	static String of(String text) {
		return CONTROL.matcher(StringUtils.truncate(text, MAX_LENGTH)).replaceAll(" ").strip();
	}

}
