package dev.toolcall.chat;

import java.util.List;
import java.util.Map;

import dev.toolcall.history.Draft;
import dev.toolcall.history.History;
import dev.toolcall.history.Prompt;
import dev.toolcall.history.Summary;
import dev.toolcall.history.Transcript;
import dev.toolcall.model.ModelEvent;
import dev.toolcall.model.ModelException;
import dev.toolcall.model.ModelReply;
import dev.toolcall.model.ModelRequest;
import dev.toolcall.model.ToolChoice;
import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/**
 * Has the model summarize what a run's prompts leave out, a portion at a time. After one
 * failure the run goes on with the summary that it has, and the next run catches up.
 */
final class Summarizer {

	private static final Log logger = LogFactory.getLog(Summarizer.class);

	private static final int MOST_REQUESTS = 8;

	private static final long LARGEST_PORTION = 100_000;

	private final RunState run;

	private long portion = LARGEST_PORTION;

	private int requests;

	private boolean givenUp;

	Summarizer(RunState run) {
		this.run = run;
	}

	/** Bring the summary up to where a prompt begins, and return whether that was due. */
	Mono<Boolean> catchUp(Draft draft, Prompt prompt, long limit) {
		History history = this.run.history();
		int done = history.promptState().firstUnsummarized();
		boolean slid = history.isCut() && draft.windowStart() > done;
		// The window moves on with each run, so the summary gets well ahead of it.
		int end = Math.max(prompt.cut().from(), (slid && prompt.cut().from() == 0) ? draft.middle() : 0);
		if (this.givenUp || end <= done || prompt.tokens() > limit) {
			return Mono.just(false);
		}
		this.portion = Math.min(this.portion, limit - Summary.room(limit));
		return this.run.conversation()
			.transcript(slid ? draft.windowStart() : 0, end)
			.flatMap((transcript) -> summarize(transcript, Summary.room(limit)))
			.onErrorResume((ex) -> {
				giveUp((ex instanceof ModelException model) ? model.reason().name() : ex.getClass().getName());
				return Mono.empty();
			})
			.then(Mono.fromSupplier(() -> {
				this.run.progress().checkLimits(this.run.engine().settings());
				return true;
			}));
	}

	private Mono<Void> summarize(Transcript transcript, long room) {
		Transcript.Portion next = transcript.next(this.run.history().promptState().summary(), this.portion, room);
		if (next == null || this.givenUp) {
			return Mono.empty();
		}
		if (this.requests++ == MOST_REQUESTS) {
			this.givenUp = true;
			return Mono.empty();
		}
		this.run.progress().checkLimits(this.run.engine().settings());
		// The request's options are for its answer, and may demand a format or a tool.
		ModelRequest request = new ModelRequest(next.messages(), List.of(), ToolChoice.auto(), this.run.spec().model,
				Map.of(), false);
		return Flux.defer(() -> this.run.model().exchange(request))
			.ofType(ModelEvent.Finished.class)
			.last()
			.doOnNext((finished) -> keep(finished.reply(), next.end()))
			.onErrorResume(Fitting::isTooLong, (ex) -> {
				this.portion = next.tokens() / 2;
				return Mono.empty();
			})
			.then(Mono.defer(() -> summarize(transcript, room)));
	}

	private void keep(ModelReply reply, int end) {
		this.run.progress().spent(reply.usage());
		if (reply.finish() != ModelReply.Finish.COMPLETE || reply.message().text().isBlank()) {
			giveUp("the reply was empty, refused or cut off");
			return;
		}
		History history = this.run.history();
		history.promptState(history.promptState().with(Summary.of(reply.message().text(), end)), true);
	}

	private void giveUp(String reason) {
		this.givenUp = true;
		logger.warn("The run goes on without a new summary of its conversation: " + reason);
	}

}
