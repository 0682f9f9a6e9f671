package dev.toolcall.benchmark.langchain4j;

import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Flow;

import dev.langchain4j.service.TokenStream;

/** Joins the pieces of a streamed answer. */
final class Streams {

	private Streams() {
	}

	static CompletableFuture<String> collect(TokenStream stream) {
		CompletableFuture<String> answer = new CompletableFuture<>();
		StringBuilder text = new StringBuilder();
		stream.onPartialResponse(text::append)
			.onCompleteResponse((response) -> answer.complete(text.toString()))
			.onError(answer::completeExceptionally)
			.start();
		return answer;
	}

	static CompletableFuture<String> collect(Flow.Publisher<String> publisher) {
		CompletableFuture<String> answer = new CompletableFuture<>();
		StringBuilder text = new StringBuilder();
		publisher.subscribe(new Flow.Subscriber<>() {

			@Override
			public void onSubscribe(Flow.Subscription subscription) {
				subscription.request(Long.MAX_VALUE);
			}

			@Override
			public void onNext(String piece) {
				text.append(piece);
			}

			@Override
			public void onError(Throwable failure) {
				answer.completeExceptionally(failure);
			}

			@Override
			public void onComplete() {
				answer.complete(text.toString());
			}

		});
		return answer;
	}

}
