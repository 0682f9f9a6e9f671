package dev.toolcall.benchmark.mock;

import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;

import dev.toolcall.benchmark.harness.Call;
import dev.toolcall.benchmark.harness.Fault;
import dev.toolcall.benchmark.harness.Script;
import tools.jackson.databind.json.JsonMapper;

/** Checks a request against its script, and gives the script's next reply. */
final class MockModel {

	private static final Map<String, Dialect> DIALECTS = Map.of("/v1/chat/completions", new ChatCompletions(),
			"/v1/responses", new Responses(), "/v1/messages", new AnthropicMessages());

	private static final int LONGEST_HISTORY = 50;

	private final Map<Turn, Response> prepared = new ConcurrentHashMap<>();

	Response respond(String path, byte[] body) {
		try {
			Dialect dialect = Objects.requireNonNull(DIALECTS.get(path), path);
			Request request = new Request(JsonMapper.shared().readTree(body));
			Script script = request.script();
			if (script.fault() == Fault.OVERFLOW && request.history() > LONGEST_HISTORY) {
				return Response.error("400 Bad Request", "The prompt is too long");
			}
			return this.prepared.computeIfAbsent(new Turn(dialect, script, request.verify(script), request.stream()),
					Turn::respond);
		}
		catch (RuntimeException ex) {
			return Response.error("400 Bad Request", ex.toString());
		}
	}

	private record Turn(Dialect dialect, Script script, int number, boolean stream) {

		Response respond() {
			List<List<Call>> calls = this.script.calls();
			if (this.number < calls.size()) {
				return reply(calls.get(this.number), List.of());
			}
			Response answer = reply(List.of(), this.script.answer());
			return switch (this.script.fault()) {
				case OUTAGE -> ((this.script.variant() % 2 == 0) ? this.dialect instanceof Responses
						: this.dialect instanceof AnthropicMessages) ? answer
								: Response.error("503 Service Unavailable\r\nRetry-After: 0", "We are down");
				case RATE_LIMIT -> Response.error("429 Too Many Requests\r\nRetry-After: 0", "Slow down");
				case SERVER_ERROR -> Response.error("500 Internal Server Error\r\nRetry-After: 0", "Something broke");
				case DISCONNECT -> new Response("", 0, true);
				case CUT_OFF -> answer.cutOff();
				case GARBAGE -> Response.json("200 OK", "<html>Not a model</html>");
				case SILENCE -> new Response("", 0, false);
				default -> answer;
			};
		}

		private Response reply(List<Call> calls, List<String> text) {
			Response response = this.stream ? Response.events(this.dialect.events(calls, text))
					: Response.json("200 OK", this.dialect.whole(calls, String.join("", text)));
			return response.after(this.script.delay());
		}

	}

}
