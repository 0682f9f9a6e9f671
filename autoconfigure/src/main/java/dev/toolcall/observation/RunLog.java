package dev.toolcall.observation;

import java.util.concurrent.atomic.AtomicLong;

import dev.toolcall.Internal;
import dev.toolcall.chat.ChatEvent;
import dev.toolcall.chat.ChatInterceptor;
import dev.toolcall.history.Shortening;
import dev.toolcall.model.ChatModel;
import dev.toolcall.model.ModelEvent;
import dev.toolcall.model.ModelRequest;
import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;
import reactor.core.publisher.Flux;

import org.springframework.core.Ordered;

/**
 * Logs a line for each step of a run that starts while DEBUG is on, and leaves any other
 * run as it is. It learns of tools from the run's events, because a
 * {@code ToolInterceptor} would cost every call a change of thread.
 */
@Internal
public final class RunLog implements ChatInterceptor, Ordered {

	private static final Log logger = LogFactory.getLog(RunLog.class);

	private final AtomicLong runs = new AtomicLong();

	private final boolean includeContent;

	public RunLog(boolean includeContent) {
		this.includeContent = includeContent;
	}

	@Override
	public int getOrder() {
		return Ordered.HIGHEST_PRECEDENCE + 1;
	}

	@Override
	public Flux<ChatEvent> aroundRun(RunInfo run, Flux<ChatEvent> next) {
		if (!logger.isDebugEnabled()) {
			return next;
		}
		return Flux.deferContextual((context) -> {
			Story story = new Story(logger, this.runs.incrementAndGet(), context, this.includeContent);
			story.started(run);
			return next.doOnNext(story::happened)
				.doOnError(story::failed)
				.doOnCancel(story::cancelled)
				.contextWrite((inner) -> inner.put(Story.class, story));
		});
	}

	@Override
	public Flux<ModelEvent> aroundModel(ModelRequest request, ChatModel next) {
		if (!logger.isDebugEnabled()) {
			return next.exchange(request);
		}
		return Flux.deferContextual((context) -> {
			Story story = context.getOrDefault(Story.class, null);
			if (story == null) {
				return next.exchange(request);
			}
			story.asked(request, next.info(), context.getOrDefault(Shortening.class, null));
			return next.exchange(request).doOnNext(story::heard);
		});
	}

}
