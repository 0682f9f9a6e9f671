package dev.toolcall.benchmark.shop;

import java.util.Map;
import java.util.stream.Collectors;

import dev.toolcall.chat.ChatEvent;
import dev.toolcall.chat.ChatException;
import dev.toolcall.chat.ChatOrchestrator;
import dev.toolcall.chat.ChatRequest;
import dev.toolcall.chat.ChatResult;
import dev.toolcall.chat.Conversation;
import dev.toolcall.conversation.PendingCall;
import dev.toolcall.review.Review;
import dev.toolcall.review.Reviews;
import dev.toolcall.tool.ToolResult;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Mono;

import org.springframework.web.bind.annotation.ExceptionHandler;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestBody;
import org.springframework.web.bind.annotation.RestController;

/** Lets the driver use the library. Each answer has an {@code outcome}. */
@RestController
class ShopController {

	private final ChatOrchestrator orchestrator;

	private final Reviews reviews;

	ShopController(ChatOrchestrator orchestrator, Reviews reviews) {
		this.orchestrator = orchestrator;
		this.reviews = reviews;
	}

	@PostMapping("/run")
	Mono<Map<String, Object>> run(@RequestBody Run run) {
		ChatRequest request = this.orchestrator.request().conversation(run.conversation());
		if (run.text() != null) {
			request = request.user(run.text());
		}
		if (run.id() != null) {
			request = Boolean.TRUE.equals(run.approve()) ? request.approve(run.id()) : request.deny(run.id(), "No");
		}
		Mono<ChatResult> ended = run.stream()
				? request.stream().ofType(ChatEvent.Completed.class).single().map(ChatEvent.Completed::result)
				: request.callAsync();
		return ended.map((result) -> Map.of("outcome", result.status(), "done",
				result.toolResults().stream().filter(ToolResult::success).map(ToolResult::callId).toList()));
	}

	@PostMapping("/read")
	Mono<Map<String, Object>> read(@RequestBody Subject subject) {
		Conversation conversation = this.orchestrator.conversation(subject.id());
		return conversation.messagesAsync()
			.zipWith(conversation.pendingCallsAsync(),
					(messages, calls) -> Map.of("outcome", "READ", "messages", messages.size(), "waiting",
							calls.stream().collect(Collectors.toMap(PendingCall::id, PendingCall::callId))));
	}

	@PostMapping("/reviews")
	Mono<Map<String, Object>> reviews() {
		return this.reviews.waitingAsync(5, null)
			.map((page) -> Map.of("outcome", "READ", "waiting",
					page.items().stream().collect(Collectors.toMap(Review::id, Review::arguments))));
	}

	@PostMapping("/review")
	Mono<Map<String, Object>> review(@RequestBody Verdict verdict) {
		return (verdict.approve() ? this.reviews.approveAsync(verdict.id())
				: this.reviews.denyAsync(verdict.id(), "No"))
			.map((review) -> Map.of("outcome", review.state()));
	}

	@ExceptionHandler
	Map<String, Object> failed(ChatException ex) {
		return Map.of("outcome", ex.reason(), "message", String.valueOf(ex.getMessage()));
	}

	record Run(String conversation, boolean stream, @Nullable String text, @Nullable String id,
			@Nullable Boolean approve) {
	}

	record Subject(String id) {
	}

	record Verdict(String id, boolean approve) {
	}

}
