package dev.toolcall.mcp.server;

import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

import org.springframework.http.HttpHeaders;
import org.springframework.http.HttpRequest;

/**
 * The pages that may call the endpoint. The server's own address is not enough: a hostile
 * page can have its name resolve to this machine.
 */
final class AllowedOrigins {

	private static final Pattern LOOPBACK = Pattern
		.compile("https?://((?:localhost|127\\.0\\.0\\.1|\\[::1])(?::\\d+)?)");

	private final List<String> origins;

	AllowedOrigins(List<String> origins) {
		this.origins = origins;
	}

	boolean permit(HttpRequest request) {
		String host = request.getHeaders().getFirst(HttpHeaders.HOST);
		return request.getHeaders().getOrEmpty(HttpHeaders.ORIGIN).stream().allMatch((origin) -> {
			Matcher loopback = LOOPBACK.matcher(origin);
			return this.origins.stream().anyMatch(origin::equalsIgnoreCase)
					|| (loopback.matches() && loopback.group(1).equalsIgnoreCase(host));
		});
	}

}
