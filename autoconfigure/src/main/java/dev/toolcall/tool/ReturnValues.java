package dev.toolcall.tool;

import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.Future;

import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

import org.springframework.core.ReactiveAdapter;
import org.springframework.core.ReactiveAdapterRegistry;
import org.springframework.http.HttpEntity;
import org.springframework.http.ResponseEntity;

/**
 * Takes a tool's value out of whatever it was returned in.
 */
final class ReturnValues {

	private static final int MAX_ELEMENTS = 100_000;

	private static final ClassValue<Boolean> PLAIN = new ClassValue<>() {

		@Override
		protected Boolean computeValue(Class<?> type) {
			return type != Optional.class && !HttpEntity.class.isAssignableFrom(type)
					&& !Future.class.isAssignableFrom(type)
					&& ReactiveAdapterRegistry.getSharedInstance().getAdapter(type) == null;
		}

	};

	private ReturnValues() {
	}

	/** Return whether this is the value itself, with nothing to wait for. */
	static boolean isPlain(@Nullable Object returned) {
		return returned == null || PLAIN.get(returned.getClass());
	}

	/** Return the value, or an empty Mono if there is none. */
	static Mono<Object> await(@Nullable Object returned) {
		if (returned == null || isPlain(returned)) {
			return Mono.justOrEmpty(returned);
		}
		if (returned instanceof Optional<?> optional) {
			return await(optional.orElse(null));
		}
		if (returned instanceof ResponseEntity<?> response && response.getStatusCode().isError()) {
			return Mono.error(new ToolException("The tool failed with HTTP status " + response.getStatusCode() + "."));
		}
		if (returned instanceof HttpEntity<?> entity) {
			// Its headers, cookies among them, are not meant for the model.
			return await(entity.getBody());
		}
		if (returned instanceof Future<?> future && !(returned instanceof CompletionStage)) {
			return Mono.fromCallable(future::get).doOnCancel(() -> future.cancel(true)).flatMap(ReturnValues::await);
		}
		ReactiveAdapter adapter = Objects
			.requireNonNull(ReactiveAdapterRegistry.getSharedInstance().getAdapter(returned.getClass()));
		if (!adapter.isMultiValue()) {
			return Mono.from(adapter.toPublisher(returned)).flatMap(ReturnValues::await);
		}
		return Flux.from(adapter.toPublisher(returned)).take(MAX_ELEMENTS + 1L).collectList().map((elements) -> {
			if (elements.size() > MAX_ELEMENTS) {
				throw new ToolException("The tool gave more than " + MAX_ELEMENTS + " elements. Ask for less.");
			}
			return elements;
		});
	}

}
