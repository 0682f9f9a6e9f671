package dev.toolcall.benchmark.soak;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.UncheckedIOException;
import java.net.HttpURLConnection;
import java.net.Proxy;
import java.net.SocketTimeoutException;
import java.net.URI;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;

import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/**
 * A client of this application's own server. It uses neither Reactor nor Netty, so what
 * those drop or leak is the server's.
 */
record Endpoints(int port) {

	/** Return the answer, or nothing if this hung up for lack of patience. */
	@Nullable Answer send(String method, String path, Map<String, String> headers, @Nullable Object body,
			@Nullable Duration patience) {
		Duration limit = Objects.requireNonNullElse(patience, WayIn.LONGEST_RUN);
		Instant deadline = Instant.now().plus(limit);
		try {
			HttpURLConnection http = (HttpURLConnection) URI.create("http://127.0.0.1:" + this.port + path)
				.toURL()
				.openConnection(Proxy.NO_PROXY);
			http.setRequestMethod(method);
			http.setReadTimeout((int) limit.toMillis() + 1);
			http.setRequestProperty("Accept", "application/json, text/event-stream");
			headers.forEach(http::setRequestProperty);
			if (body != null) {
				http.setRequestProperty("Content-Type", "application/json");
				http.setDoOutput(true);
				JsonMapper.shared().writeValue(http.getOutputStream(), body);
			}
			try {
				return read(http, deadline);
			}
			catch (SocketTimeoutException ex) {
				http.disconnect();
				return null;
			}
		}
		catch (IOException ex) {
			throw new UncheckedIOException(ex);
		}
	}

	private static Answer read(HttpURLConnection http, Instant deadline) throws IOException {
		int status = http.getResponseCode();
		InputStream body = (status < 400) ? http.getInputStream() : http.getErrorStream();
		BufferedReader lines = new BufferedReader(new InputStreamReader(body, StandardCharsets.UTF_8));
		List<JsonNode> parts = new ArrayList<>();
		for (String line = lines.readLine(); line != null; line = lines.readLine()) {
			if (Instant.now().isAfter(deadline)) {
				throw new SocketTimeoutException();
			}
			if (line.startsWith("{") || line.startsWith("data: {")) {
				parts.add(JsonMapper.shared().readTree(line.substring(line.indexOf('{'))));
			}
		}
		lines.close();
		return new Answer(status, String.valueOf(http.getContentType()).startsWith("text/event-stream"), parts);
	}

	/** A response, with its JSON body or that of each event. */
	record Answer(int status, boolean streamed, List<JsonNode> parts) {
	}

}
