package dev.toolcall.model.http;

import java.net.URI;

import dev.toolcall.model.wire.RequestBody;
import io.netty.buffer.ByteBuf;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

import org.springframework.core.io.buffer.DataBuffer;
import org.springframework.core.io.buffer.DataBufferUtils;
import org.springframework.core.io.buffer.NettyDataBufferFactory;
import org.springframework.http.client.reactive.ClientHttpRequest;
import org.springframework.web.reactive.function.client.WebClient;
import org.springframework.web.reactive.function.client.WebClientRequestException;

/**
 * Sends through a {@link WebClient}, and so through the application's filters and
 * observations.
 *
 * @param client the client
 * @param uri where to send
 */
record WebClientSender(WebClient client, URI uri) implements Sender<DataBuffer> {

	@Override
	public Flux<DataBuffer> post(Attempt<DataBuffer> attempt) {
		return this.client.post()
			.uri(this.uri)
			.headers((headers) -> attempt.headers().forEach(headers::set))
			.body((message, context) -> write(attempt, message))
			.exchangeToFlux((response) -> {
				attempt.answered(response.statusCode().value(), response.headers().asHttpHeaders());
				return response.body((message, context) -> message.getBody());
			})
			.doOnDiscard(DataBuffer.class, this::release);
	}

	private static Mono<Void> write(Attempt<DataBuffer> attempt, ClientHttpRequest message) {
		RequestBody body = attempt.connected(message.getNativeRequest());
		message.getHeaders().setContentLength(body.size());
		if (body.hasFiles()) {
			return message.writeWith(attempt.upload().map(message.bufferFactory()::wrap));
		}
		return message.writeWith(Mono.fromSupplier(() -> {
			DataBuffer buffer = message.bufferFactory().allocateBuffer(body.size());
			try (DataBuffer.ByteBufferIterator room = buffer.writableByteBuffers()) {
				body.writeTo(room.next());
			}
			return buffer.writePosition(body.size());
		}));
	}

	@Override
	public ByteBuf bytes(DataBuffer buffer) {
		return NettyDataBufferFactory.toByteBuf(buffer);
	}

	@Override
	public void release(DataBuffer buffer) {
		DataBufferUtils.release(buffer);
	}

	@Override
	public @Nullable Throwable networkFault(Throwable failure) {
		return (failure instanceof WebClientRequestException) ? failure.getCause() : null;
	}

}
