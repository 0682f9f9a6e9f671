package dev.toolcall.benchmark.soak;

import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;

import dev.toolcall.benchmark.harness.Fault;
import dev.toolcall.benchmark.harness.Script;
import dev.toolcall.benchmark.harness.SoakPart;
import dev.toolcall.chat.ChatEvent;
import dev.toolcall.chat.ChatInterceptor;
import dev.toolcall.model.ChatModel;
import dev.toolcall.model.Message;
import dev.toolcall.model.ModelEvent;
import dev.toolcall.model.ModelException;
import dev.toolcall.model.ModelRequest;
import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;
import reactor.core.publisher.Flux;

/** Counts what the runs that got their answers went through on the way. */
class ModelWatch implements ChatInterceptor {

	private static final Log logger = LogFactory.getLog(ModelWatch.class);

	private static final String SEEN = "soak.seen";

	private final Tally tally;

	ModelWatch(Tally tally) {
		this.tally = tally;
	}

	@Override
	public Flux<ChatEvent> aroundRun(RunInfo run, Flux<ChatEvent> next) {
		Set<SoakPart> seen = ConcurrentHashMap.newKeySet();
		return next.doOnNext((event) -> {
			if (event instanceof ChatEvent.Completed) {
				seen.forEach(this.tally::add);
			}
		}).contextWrite((context) -> context.put(SEEN, seen));
	}

	@Override
	public Flux<ModelEvent> aroundModel(ModelRequest request, ChatModel next) {
		return Flux.deferContextual((context) -> {
			Set<SoakPart> seen = context.get(SEEN);
			// Each named model has the name of its protocol.
			return next.exchange(request)
				.doOnComplete(() -> Stream.of(SoakPart.values())
					.filter((part) -> part.toString().equals(next.info().model()))
					.forEach(seen::add))
				.doOnError(ModelException.class, (ex) -> seen.add(note(request, ex)));
		});
	}

	private static SoakPart note(ModelRequest request, ModelException failure) {
		Script script = request.messages()
			.stream()
			.map(Message::text)
			.filter((text) -> text.startsWith(Script.PREFIX))
			.reduce((earlier, later) -> later)
			.map(Script::parse)
			.orElseThrow();
		// A fallback would hide this, and the chat endpoint tells its client no cause.
		if (script.fault() == Fault.NONE) {
			logger.warn("A model failed with no fault in " + script.question(), failure);
		}
		return (failure.reason() == ModelException.Reason.CONTEXT_TOO_LONG) ? SoakPart.FITTING : SoakPart.FALLBACK;
	}

}
