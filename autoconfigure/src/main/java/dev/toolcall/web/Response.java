package dev.toolcall.web;

import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

import dev.toolcall.chat.ChatEvent;
import dev.toolcall.chat.ChatRequest;
import dev.toolcall.chat.ReservedConversations;
import dev.toolcall.history.Excerpt;
import dev.toolcall.history.LoggedCall;
import dev.toolcall.history.LoggedMessage;
import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import tools.jackson.databind.node.ObjectNode;

import org.springframework.http.HttpStatus;
import org.springframework.web.server.ResponseStatusException;

/**
 * Holds a {@link Posting} against the log, and so settles what it gets: a new run, the
 * rest of one, a stored reply again, or a refusal. A run starts only if the log is then
 * still as it was read here, so of requests that race, one acts.
 */
final class Response {

	private static final Log logger = LogFactory.getLog(WebChat.class);

	/** How long the status waits for the model's first word, which may be a refusal. */
	private static final Duration FOR_THE_MODEL = Duration.ofSeconds(10);

	/** After a decision a tool runs first, and only the store can refuse before that. */
	private static final Duration FOR_THE_STORE = Duration.ofSeconds(2);

	private final ReservedConversations own;

	private final ChatRequest request;

	private final Posting posting;

	private final CallParts calls;

	Response(ReservedConversations own, ChatRequest request, Posting posting, CallParts calls) {
		this.own = own;
		this.request = request;
		this.posting = posting;
		this.calls = calls;
	}

	/** Return the chunks once the status is known to be 200, or else the failure. */
	Mono<Flux<ObjectNode>> begin() {
		Posting.Question question = this.posting.question();
		return this.own.read(this.posting.conversationId(), false).flatMap((log) -> {
			if (question == null) {
				return decide(log);
			}
			LoggedMessage last = log.lastLabelled();
			return (last != null && question.id().equals(log.nameOf(last))) ? repeat(log, last, question)
					: ask(log, question);
		});
	}

	private Mono<Flux<ObjectNode>> ask(Excerpt log, Posting.Question question) {
		return this.own.holds(log, question.id())
			.flatMap((known) -> known
					? Mono.error(conflict("This message was sent before, and the conversation has gone on since. "
							+ "It cannot be repeated, edited or regenerated. Send a new message."))
					: stream(this.own.ask(this.request, log, question.id(), question.message()), FOR_THE_MODEL,
							List.of(Chunks.start(UiMessages.replyId(question.id()))),
							new RunChunks(this.calls, List.of(), Set.of())));
	}

	private Mono<Flux<ObjectNode>> repeat(Excerpt log, LoggedMessage stored, Posting.Question question) {
		if (!stored.message().text().equals(question.message().text())
				|| !stored.message().media().containsAll(question.message().media())) {
			throw conflict("A message cannot be edited, since its tools may have run. Send a new message.");
		}
		List<ObjectNode> sofar = new ArrayList<>(List.of(Chunks.start(UiMessages.replyId(question.id()))));
		boolean replay = !this.posting.holdsReply();
		if (replay) {
			new UiMessages(log, this.calls).lastReply().forEach((part) -> sofar.addAll(Chunks.of(part)));
		}
		if (log.canContinue()) {
			return stream(this.own.resume(this.request, log), FOR_THE_MODEL, sofar,
					new RunChunks(this.calls, replay ? log.openCalls() : List.of(), Set.of()));
		}
		if (this.posting.regenerate() || !replay) {
			throw conflict("Only a reply that failed can be regenerated, since the tools of this one may have run. "
					+ "Load the conversation again, or send a new message.");
		}
		sofar.add(Chunks.finish(log.isWaiting() ? "tool-calls" : "stop"));
		return Mono.just(Flux.fromIterable(sofar));
	}

	/** A client repeats a decision until it has the call's result. */
	private Mono<Flux<ObjectNode>> decide(Excerpt log) {
		ChatRequest deciding = this.request;
		Set<String> approved = new HashSet<>();
		List<LoggedCall> decided = new ArrayList<>();
		boolean any = false;
		for (Posting.Decision decision : this.posting.decisions()) {
			LoggedCall call = log.findAsked(decision.pendingId());
			if (call == null) {
				throw Problem.noPendingCall();
			}
			decided.add(call);
			if (call.decidable() != null) {
				if (decision.approved()) {
					deciding = deciding.approve(decision.pendingId());
					approved.add(decision.pendingId());
				}
				else {
					deciding = deciding.deny(decision.pendingId(), decision.reason());
				}
				any = true;
			}
			else if (call.isApproved() && !decision.approved()) {
				throw conflict("This call has been approved already. Load the conversation again.");
			}
		}
		if (!any) {
			throw Problem.noPendingCall();
		}
		// With no id, the client keeps that of the reply which it holds.
		List<ObjectNode> first = new ArrayList<>(List.of(UiJson.typed("start")));
		// Another tab has had these results, or a stream that broke.
		new UiMessages(log, this.calls).ended(decided).forEach((part) -> first.addAll(Chunks.of(part)));
		return stream(this.own.resume(deciding, log), FOR_THE_STORE, first,
				new RunChunks(this.calls, log.openCalls(), approved));
	}

	private Mono<Flux<ObjectNode>> stream(Flux<ChatEvent> run, Duration patience, List<ObjectNode> first,
			RunChunks chunks) {
		// As an error signal, a failure would overtake the events before it.
		return HeadStart.give(run, patience,
				(events) -> events.materialize()
					.concatMapIterable(chunks::of)
					.startWith(first)
					.doOnCancel(() -> logger.debug("The browser has gone, so its run starts nothing more")));
	}

	private static ResponseStatusException conflict(String detail) {
		return new ResponseStatusException(HttpStatus.CONFLICT, detail);
	}

}
