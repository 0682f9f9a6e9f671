package dev.toolcall.mcp.server;

import java.time.Duration;
import java.time.Instant;
import java.util.Set;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

import dev.toolcall.conversation.AsciiJson;
import dev.toolcall.conversation.Identity;
import dev.toolcall.mcp.server.StoredCalls.Hold;
import dev.toolcall.mcp.wire.JsonRpc;
import dev.toolcall.mcp.wire.Mcp;
import dev.toolcall.tool.ToolError;
import dev.toolcall.tool.ToolResult;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Mono;
import tools.jackson.databind.node.ObjectNode;

/**
 * Runs a call, or asks the client's user first. Only a call that was stored here can be
 * accepted, and it then runs at most once.
 */
final class Approvals {

	private static final String QUESTION = "approval";

	private static final Set<String> ACTIONS = Set.of("accept", "decline", "cancel");

	private static final Duration POLL = Duration.ofMillis(200);

	/** Characters that could hide or reorder what a person is shown. */
	private static final Pattern UNSEEN = Pattern.compile("[\\p{Cc}\\p{Cf}\\p{Zl}\\p{Zp}]");

	private final StoredCalls calls;

	private final Duration expiry;

	Approvals(StoredCalls calls, Duration expiry) {
		this.calls = calls;
		this.expiry = expiry;
	}

	Mono<ObjectNode> run(ServedCall call, ClientMessage request, Identity caller) {
		if (request.params().hasNonNull("requestState")) {
			return resume(call, request, caller.name());
		}
		return call.run(Function.identity())
			.map(call::write)
			.switchIfEmpty(Mono.defer(() -> request.canBeAsked()
					? this.calls.add(call.call(), caller.name(), Instant.now().plus(this.expiry)).map(Approvals::ask)
					: Mono.just(cannotAsk(call))));
	}

	private Mono<ObjectNode> resume(ServedCall call, ClientMessage request, @Nullable String owner) {
		String action = request.params().path("inputResponses").path(QUESTION).path("action").asString("");
		return this.calls.find(request.params().path("requestState").asString(""), owner)
			.filter((stored) -> stored.isRepeatedBy(call.call()))
			.switchIfEmpty(Mono.error(Approvals::unknownState))
			.flatMap((stored) -> {
				if (stored.result() != null) {
					return Mono.just(stored.result());
				}
				if (!stored.started() && stored.expires().isBefore(Instant.now())) {
					return Mono.error(unknownState());
				}
				if (!stored.started() && !(request.canBeAsked() && ACTIONS.contains(action))) {
					return Mono.just(request.canBeAsked() ? ask(stored) : cannotAsk(call));
				}
				return call.run((run) -> this.calls.holding(stored.id(), owner,
						(hold) -> decide(call, hold, action.equals("accept"), run)));
			})
			// Another request has the call, and will store its result.
			.repeatWhenEmpty((attempts) -> attempts.delayElements(POLL));
	}

	private static Mono<ObjectNode> decide(ServedCall call, Hold hold, boolean accepted, Mono<ToolResult> run) {
		StoredCall stored = hold.call();
		if (stored.result() != null) {
			return Mono.just(stored.result());
		}
		if (stored.started()) {
			return Mono.just(call.close(ToolError.Type.OUTCOME_UNKNOWN,
					"The call was started, and nobody knows how it ended. It may have taken effect.",
					"Check whether it did before calling it again."));
		}
		if (!accepted) {
			return hold.finish(call.close(ToolError.Type.PERMISSION_DENIED,
					"The user denied this call. It was not run.", "Do not call it again unless the user asks."));
		}
		call.approve(stored, hold::start);
		return run.map(call::write).flatMap(hold::finish);
	}

	private static ObjectNode ask(StoredCall call) {
		ObjectNode result = JsonRpc.object().put("resultType", Mcp.INPUT_REQUIRED).put("requestState", call.id());
		result.putObject("inputRequests")
			.putObject(QUESTION)
			.put("method", Mcp.ELICIT)
			.putObject("params")
			.put("mode", "form")
			.put("message", "Run " + call.tool() + " with these arguments?\n" + show(call.arguments()))
			.putObject("requestedSchema")
			.put("type", "object")
			.putObject("properties");
		return result;
	}

	private static String show(String arguments) {
		return UNSEEN.matcher(JsonRpc.MAPPER.writeValueAsString(JsonRpc.parse(arguments)))
			.replaceAll((found) -> Matcher.quoteReplacement(AsciiJson.escape(found.group())));
	}

	private static ObjectNode cannotAsk(ServedCall call) {
		return call.close(ToolError.Type.PERMISSION_DENIED,
				"This call needs a person's approval, and this client cannot be asked for it: that takes protocol "
						+ "revision " + Mcp.STATELESS + " and form elicitation. It was not run.",
				"Tell the user to do this in the application, or from a client that can be asked.");
	}

	/** One refusal for every state that is no good, which so tells nothing. */
	private static RpcException unknownState() {
		return RpcException.invalidParams("No call waits under this requestState: it is unknown, has expired, or is "
				+ "of another caller, tool or arguments. This request ran nothing.");
	}

}
