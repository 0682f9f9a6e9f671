package dev.toolcall.web;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Pattern;

import dev.toolcall.chat.ChatEvent;
import dev.toolcall.chat.ChatResult;
import dev.toolcall.concurrent.Ids;
import dev.toolcall.conversation.PendingCall;
import dev.toolcall.history.LoggedCall;
import dev.toolcall.model.Citation;
import dev.toolcall.model.Message;
import dev.toolcall.model.ToolCall;
import dev.toolcall.tool.ToolResult;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Signal;
import tools.jackson.databind.node.ObjectNode;

/**
 * Turns one run's events into chunks. Each turn is a step, within which the client looks
 * a call up, so a provider may use an id again in the next.
 */
final class RunChunks {

	private static final Pattern WEB_ADDRESS = Pattern.compile("(?i)https?://.+");

	private final CallParts parts;

	/** The calls that an earlier run left open and the client has, by their ids. */
	private final Map<String, LoggedCall> inherited = new HashMap<>();

	/** The pending ids that this run approves. */
	private final Set<String> approved;

	/** This step's calls that have no result. */
	private final Map<String, GrowingCall> open = new LinkedHashMap<>();

	private final List<ObjectNode> chunks = new ArrayList<>();

	private int steps;

	private boolean inTurn;

	/** The kind of text that is growing: "text" or "reasoning". */
	private @Nullable String block;

	private int blocks;

	RunChunks(CallParts parts, List<LoggedCall> shown, Set<String> approved) {
		this.parts = parts;
		this.approved = approved;
		shown.forEach((call) -> this.inherited.put(call.toolCall().id(), call));
	}

	List<ObjectNode> of(Signal<ChatEvent> signal) {
		ChatEvent event = signal.get();
		Throwable failure = signal.getThrowable();
		if (event instanceof ChatEvent.TextDelta delta) {
			grow("text", delta.text());
		}
		else if (event instanceof ChatEvent.ReasoningDelta delta && !this.parts.hidden()) {
			grow("reasoning", delta.text());
		}
		else if (event instanceof ChatEvent.ToolCallStarted call) {
			begin(call);
		}
		else if (event instanceof ChatEvent.ToolArgumentsDelta delta) {
			grow(delta);
		}
		else if (event instanceof ChatEvent.TurnFinished) {
			endTurn();
		}
		else if (event instanceof ChatEvent.ToolFinished finished) {
			finish(finished.result());
		}
		else if (event instanceof ChatEvent.Completed completed) {
			complete(completed.result());
		}
		else if (failure != null) {
			endStep("The run failed before this call had a result.");
			this.chunks.add(UiJson.typed("error").put("errorText", Problem.report(failure).text()));
		}
		List<ObjectNode> made = List.copyOf(this.chunks);
		this.chunks.clear();
		return made;
	}

	private void grow(String kind, String text) {
		beginTurn();
		if (!kind.equals(this.block)) {
			endBlock();
			this.block = kind;
			this.blocks++;
			this.chunks.add(ofBlock("-start"));
		}
		this.chunks.add(ofBlock("-delta").put("delta", text));
	}

	private void endBlock() {
		if (this.block != null) {
			this.chunks.add(ofBlock("-end"));
			this.block = null;
		}
	}

	private ObjectNode ofBlock(String suffix) {
		return UiJson.typed(this.block + suffix).put("id", String.valueOf(this.blocks));
	}

	private void begin(ChatEvent.ToolCallStarted call) {
		beginTurn();
		endBlock();
		this.open.put(call.callId(), new GrowingCall(call.callId(), call.name(), new StringBuilder()));
		this.chunks.add(UiJson.typed("tool-input-start")
			.put("toolCallId", call.callId())
			.put("toolName", call.name())
			.put("providerExecuted", true));
	}

	private void grow(ChatEvent.ToolArgumentsDelta delta) {
		GrowingCall call = this.open.get(delta.callId());
		if (call != null && !this.parts.hidden()) {
			call.arguments().append(delta.text());
			this.chunks
				.add(UiJson.typed("tool-input-delta").put("toolCallId", call.id()).put("inputTextDelta", delta.text()));
		}
	}

	private void finish(ToolResult result) {
		LoggedCall earlier = (this.steps == 0) ? this.inherited.get(result.callId()) : null;
		// A new message closes the calls of the reply before it. The client would throw.
		if (this.steps == 0 && earlier == null) {
			return;
		}
		ToolCall call = new ToolCall(result.callId(), result.name(), result.arguments());
		String asked = (earlier != null) ? CallParts.unapprovedId(earlier) : null;
		ObjectNode part = this.parts.finished(call, result.content(), !result.success(), result.reviewId(),
				(asked == null || this.approved.contains(asked)) ? null : asked);
		GrowingCall streamed = this.open.remove(call.id());
		// What a provider streams is not always what it then means.
		if (earlier == null && (streamed == null || (!this.parts.hidden() && !streamed.whole().equals(call)))) {
			this.chunks.add(Chunks.input(part));
		}
		this.chunks.addAll(Chunks.output(part));
	}

	private void complete(ChatResult result) {
		endBlock();
		for (PendingCall call : result.pendingCalls()) {
			LoggedCall earlier = this.inherited.get(call.callId());
			// To ask again would undo a decision that the user has made meanwhile.
			if (this.steps > 0 || (earlier != null && !call.id().equals(earlier.pendingId()))) {
				this.chunks.addAll(Chunks.of(this.parts.waiting(call, result.pendingAfterUntrustedText())));
			}
			this.open.remove(call.callId());
		}
		tellRefusal(result);
		result.citations().forEach(this::cite);
		endStep((result.status() == ChatResult.Status.AWAITING_APPROVAL) ? CallParts.HELD : "The call was not run.");
		this.chunks.add(Chunks.finish(switch (result.status()) {
			case COMPLETED -> "stop";
			case TRUNCATED -> "length";
			case REFUSED -> "content-filter";
			case AWAITING_APPROVAL -> "tool-calls";
		}));
	}

	/** The model's own refusal is logged as its reply. A provider's filter is not. */
	private void tellRefusal(ChatResult result) {
		String refusal = result.refusal();
		List<Message> messages = result.messages();
		if (refusal != null && result.text().isBlank() && !messages.isEmpty()
				&& messages.get(messages.size() - 1).text().equals(refusal)) {
			this.chunks.addAll(Chunks.text(refusal));
		}
	}

	private void cite(Citation citation) {
		String url = citation.url();
		ObjectNode source = (url != null && WEB_ADDRESS.matcher(url).matches())
				? UiJson.typed("source-url").put("url", url).put("title", citation.title()).removeNulls()
				: UiJson.typed("source-document")
					.put("mediaType", "text/plain")
					.put("title", Objects.requireNonNullElse(citation.title(), "Document"));
		this.chunks.add(source.put("sourceId", Ids.next()));
	}

	private void beginTurn() {
		if (!this.inTurn) {
			endStep("The call was not run.");
			this.chunks.add(UiJson.typed("start-step"));
			this.inTurn = true;
			this.steps++;
		}
	}

	private void endTurn() {
		beginTurn();
		endBlock();
		this.open.values().forEach((call) -> this.chunks.add(Chunks.input(this.parts.open(call.whole()))));
		this.inTurn = false;
	}

	private void endStep(String whyNoResult) {
		endBlock();
		this.open.values()
			.forEach((call) -> this.chunks
				.addAll(Chunks.output(CallParts.failed(this.parts.open(call.whole()), whyNoResult))));
		this.open.clear();
		if (this.steps > 0) {
			this.chunks.add(UiJson.typed("finish-step"));
		}
	}

	private record GrowingCall(String id, String name, StringBuilder arguments) {

		ToolCall whole() {
			return new ToolCall(this.id, this.name, this.arguments.toString());
		}

	}

}
