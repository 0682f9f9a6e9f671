package dev.toolcall.mcp.client;

import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.Collectors;

import dev.toolcall.mcp.client.McpConnection.Event;
import dev.toolcall.mcp.client.ServerFailure.Kind;
import dev.toolcall.mcp.wire.JsonRpc;
import dev.toolcall.mcp.wire.Mcp;
import dev.toolcall.tool.ToolException;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Schedulers;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

import org.springframework.util.StringUtils;

/**
 * One call to a server's tool, through as many rounds as the server asks for, and what
 * the model learns if it fails.
 */
final class RemoteCall {

	private static final int MAX_ROUNDS = 10;

	private final String server;

	private final McpConnection connection;

	private final JsonNode tool;

	private final JsonNode arguments;

	private final Map<String, String> headers;

	private final long earlierInputRequests;

	private volatile boolean begun;

	RemoteCall(String server, McpConnection connection, JsonNode tool, JsonNode arguments,
			Map<String, String> headers) {
		this.server = "The server '" + server + "'";
		this.connection = connection;
		this.tool = tool;
		this.arguments = arguments;
		this.headers = headers;
		this.earlierInputRequests = connection.inputRequests();
	}

	Mono<Object> run(Consumer<Event> events) {
		return round(JsonRpc.object(), 1).doOnCancel(() -> events.accept(Event.IN_DOUBT))
			.doOnError(ServerFailure.class, (failure) -> {
				if (failure.code() == JsonRpc.HEADER_MISMATCH) {
					events.accept(Event.TOOLS_CHANGED);
				}
				else if (failure.kind() != Kind.ERROR) {
					events.accept(Event.IN_DOUBT);
				}
			})
			.onErrorMap((ex) -> !(ex instanceof ToolException), this::forModel);
	}

	private Mono<Object> round(ObjectNode params, int round) {
		return send(params).flatMap((result) -> {
			if (!Mcp.INPUT_REQUIRED.equals(result.path("resultType").asString(""))) {
				return Mono.just(read(result));
			}
			this.begun = true;
			ObjectNode next = JsonRpc.object();
			if (result.hasNonNull("requestState")) {
				next.set("requestState", result.path("requestState"));
			}
			if (!result.path("inputRequests").isEmpty()) {
				return decline(result.path("inputRequests"), next);
			}
			return (round < MAX_ROUNDS) ? round(next, round + 1) : Mono.error(ToolException
				.outcomeUnknown(this.server + " put the call off " + MAX_ROUNDS + " times, and gave no result.", null));
		});
	}

	private Mono<JsonNode> send(ObjectNode params) {
		params.put("name", this.tool.path("name").asString()).set("arguments", this.arguments);
		// What follows must not hold up the thread that reads this server's replies.
		return this.connection.call(params, this.headers, this.tool.path("inputSchema"))
			.publishOn(Schedulers.boundedElastic());
	}

	private Object read(JsonNode result) {
		if (result.hasNonNull("resultType") && !Mcp.COMPLETE.equals(result.path("resultType").asString(""))) {
			throw ToolException.outcomeUnknown(
					this.server + " gave a kind of result that cannot be read here. The call may have taken effect.",
					null);
		}
		if (result.path("isError").asBoolean(false) && wasAskedForInput()) {
			throw new ToolException(noInput("") + " It then answered: " + words(result));
		}
		return McpResults.read(result);
	}

	/**
	 * A question for a person can be declined, so that the server lets go of the call.
	 */
	private Mono<Object> decline(JsonNode requests, ObjectNode params) {
		String problem = noInput(requests.valueStream()
			.map((request) -> request.at("/params/message").asString(request.path("method").asString("")))
			.collect(Collectors.joining("; ", " (", ")")));
		if (!requests.valueStream().allMatch((request) -> Mcp.ELICIT.equals(request.path("method").asString("")))) {
			return Mono.error(new ToolException(problem));
		}
		ObjectNode responses = params.putObject("inputResponses");
		requests.propertyNames().forEach((name) -> responses.putObject(name).put("action", "decline"));
		return send(params).map(RemoteCall::words)
			.filter(StringUtils::hasText)
			.map((answer) -> problem + " It was declined, and then answered: " + answer)
			// A server may go on without the input, so a lost answer leaves it open.
			.onErrorComplete((ex) -> ex instanceof ServerFailure failure && failure.kind() != Kind.BROKEN)
			.defaultIfEmpty(problem)
			.flatMap((message) -> Mono.error(new ToolException(message)));
	}

	private static String words(JsonNode result) {
		String text = result.path("content")
			.valueStream()
			.map((block) -> block.path("text").asString(""))
			.collect(Collectors.joining("\n"));
		return (text.isBlank() && result.hasNonNull("structuredContent")) ? result.path("structuredContent").toString()
				: text;
	}

	private boolean wasAskedForInput() {
		return this.connection.inputRequests() != this.earlierInputRequests;
	}

	private String noInput(String what) {
		return this.server + " asked for input that cannot be given here" + what + ".";
	}

	private Throwable forModel(Throwable thrown) {
		if (!(thrown instanceof ServerFailure failure) || failure.kind() == Kind.BROKEN) {
			return unknown(thrown);
		}
		if (failure.code() == JsonRpc.MISSING_CAPABILITY || failure.code() == JsonRpc.URL_ELICITATION_REQUIRED
				|| (failure.kind() == Kind.ERROR && wasAskedForInput())) {
			return new ToolException(noInput(""), failure);
		}
		// Only a complaint about the arguments is meant for the model.
		if (failure.code() == JsonRpc.INVALID_PARAMS) {
			return new ToolException(failure.error().path("message").asString("The arguments were refused."));
		}
		if (failure.kind() == Kind.ERROR) {
			return failure;
		}
		String why = (failure.kind() == Kind.UNSENT) ? " could not be reached"
				: " refused the request" + ((failure.status() != 0) ? " with HTTP status " + failure.status() : "");
		return this.begun ? unknown(failure)
				: new ToolException(this.server + why + ". The call was not run.", failure);
	}

	private ToolException unknown(Throwable cause) {
		return ToolException.outcomeUnknown("The connection to " + StringUtils.uncapitalize(this.server)
				+ " failed during the call, which may have taken effect.", cause);
	}

}
