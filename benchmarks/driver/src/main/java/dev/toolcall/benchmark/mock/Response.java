package dev.toolcall.benchmark.mock;

import java.util.List;

/**
 * An HTTP response as it goes on the wire.
 *
 * @param text its head and body
 * @param delay the milliseconds to hold it back
 * @param close whether the connection closes after it
 */
record Response(String text, int delay, boolean close) {

	static Response json(String status, String body) {
		return new Response("HTTP/1.1 " + status + "\r\nContent-Type: application/json\r\nContent-Length: "
				+ body.length() + "\r\n\r\n" + body, 0, false);
	}

	static Response error(String status, String message) {
		return json(status, "{\"error\":{\"message\":" + Dialect.quote(message) + "}}");
	}

	/** Each event is an HTTP chunk of its own, as it is from a real server. */
	static Response events(List<String> events) {
		StringBuilder text = new StringBuilder(
				"HTTP/1.1 200 OK\r\nContent-Type: text/event-stream\r\nTransfer-Encoding: chunked\r\n\r\n");
		for (String event : events) {
			text.append(Integer.toHexString(event.length() + 2)).append("\r\n").append(event).append("\n\n\r\n");
		}
		return new Response(text.append("0\r\n\r\n").toString(), 0, false);
	}

	Response after(int delay) {
		return new Response(this.text, delay, this.close);
	}

	Response cutOff() {
		return new Response(this.text.substring(0, this.text.length() / 2), this.delay, true);
	}

}
