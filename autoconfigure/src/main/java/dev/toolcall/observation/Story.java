package dev.toolcall.observation;

import java.util.List;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;

import dev.toolcall.chat.ChatEvent;
import dev.toolcall.chat.ChatInterceptor.RunInfo;
import dev.toolcall.chat.ChatResult;
import dev.toolcall.concurrent.CallerContext;
import dev.toolcall.history.Shortening;
import dev.toolcall.model.Message;
import dev.toolcall.model.ModelEvent;
import dev.toolcall.model.ModelInfo;
import dev.toolcall.model.ModelReply;
import dev.toolcall.model.ModelRequest;
import dev.toolcall.model.ToolCall;
import dev.toolcall.model.Usage;
import dev.toolcall.tool.ToolError;
import dev.toolcall.tool.ToolResult;
import io.micrometer.context.ContextSnapshot;
import org.apache.commons.logging.Log;
import org.jspecify.annotations.Nullable;
import reactor.util.context.ContextView;

/**
 * The log lines of one run. Each bears the run's number, since runs interleave.
 */
final class Story {

	private final Log logger;

	private final long number;

	private final ContextView caller;

	private final boolean includeContent;

	private final long start = System.nanoTime();

	private long requestStart;

	private int requests;

	private volatile boolean ended;

	Story(Log logger, long number, ContextView caller, boolean includeContent) {
		this.logger = logger;
		this.number = number;
		this.caller = caller;
		this.includeContent = includeContent;
	}

	void started(RunInfo run) {
		Story outer = this.caller.getOrDefault(Story.class, null);
		tell("started" + ((run.conversationId() != null) ? " in conversation " + Texts.quote(run.conversationId()) : "")
				+ ((outer != null) ? " within run " + outer.number : ""));
	}

	void asked(ModelRequest request, ModelInfo info, @Nullable Shortening shortening) {
		this.requests++;
		this.requestStart = System.nanoTime();
		String model = (request.model() != null) ? request.model() : info.model();
		List<Message> messages = request.messages();
		Message last = messages.get(messages.size() - 1);
		tell("request " + this.requests + " to " + Texts.quote(Objects.requireNonNullElse(model, Attributes.UNKNOWN))
				+ " with " + count(messages.size(), "message") + " and " + count(request.tools().size(), "tool")
				+ lacking(shortening) + content("user", (last.role() == Message.Role.USER) ? last.text() : null));
	}

	void heard(ModelEvent event) {
		if (event instanceof ModelEvent.Finished finished) {
			ModelReply reply = finished.reply();
			tell("reply " + this.requests + " " + gist(reply) + after(this.requestStart) + tokens(reply.usage())
					+ content("text", reply.message().text()) + content("refusal", reply.refusal()));
		}
	}

	void happened(ChatEvent event) {
		if (event instanceof ChatEvent.ToolFinished finished) {
			called(finished.result());
		}
		else if (event instanceof ChatEvent.ApprovalRequired required) {
			tell("tool " + Texts.quote(required.call().name()) + " waits for approval"
					+ content("arguments", required.call().arguments()));
		}
		else if (event instanceof ChatEvent.Completed completed) {
			ChatResult result = completed.result();
			end("ended as " + result.status() + after(this.start) + tokens(result.usage()));
		}
	}

	void failed(Throwable thrown) {
		end("failed with " + Failure.typeOf(thrown) + after(this.start) + content("message", Failure.detailOf(thrown)));
	}

	void cancelled() {
		end("was cancelled" + after(this.start));
	}

	private void called(ToolResult result) {
		ToolError error = result.error();
		tell("tool " + Texts.quote(result.name())
				+ ((error != null) ? " failed with " + Texts.lower(error.type()) : " succeeded") + " after "
				+ result.duration().toMillis() + " ms" + content("arguments", result.arguments())
				+ content("result", result.content()));
	}

	private void end(String line) {
		if (!this.ended) {
			this.ended = true;
			tell(line);
		}
	}

	// With the caller's MDC and trace, whichever thread the step ended on.
	@SuppressWarnings("try")
	private void tell(String line) {
		try (ContextSnapshot.Scope scope = CallerContext.restore(this.caller)) {
			this.logger.debug("Run " + this.number + ": " + line);
		}
	}

	private String content(String label, @Nullable String text) {
		return (this.includeContent && text != null && !text.isEmpty()) ? ", " + label + " " + Texts.quote(text) : "";
	}

	private static String lacking(@Nullable Shortening shortening) {
		return (shortening == null) ? "" : ", " + count(shortening.leftOut(), "message") + " left out and "
				+ shortening.shortened() + " shortened" + (shortening.summarized() ? ", with a summary" : "");
	}

	private static String gist(ModelReply reply) {
		List<ToolCall> calls = reply.message().toolCalls();
		return switch (reply.finish()) {
			case TRUNCATED -> "was cut off";
			case REFUSED -> "refuses";
			case COMPLETE -> calls.isEmpty() ? "answers"
					: calls.stream()
						.map((call) -> Texts.quote(call.name()))
						.collect(Collectors.joining(", ", "calls ", ""));
		};
	}

	private static String after(long start) {
		return " after " + TimeUnit.NANOSECONDS.toMillis(System.nanoTime() - start) + " ms";
	}

	private static String tokens(Usage usage) {
		return ", " + usage.inputTokens() + " tokens in and " + Operation.written(usage) + " out";
	}

	private static String count(int number, String noun) {
		return number + " " + noun + ((number == 1) ? "" : "s");
	}

}
