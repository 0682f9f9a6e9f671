package dev.toolcall.model.http;

import io.netty.buffer.ByteBuf;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Flux;

/**
 * The HTTP client, as an {@link Attempt} uses it.
 *
 * @param <B> the buffers in which a response's body comes
 */
interface Sender<B> {

	/**
	 * Return the response's body. Each subscription posts the request, and tells the
	 * attempt when the request has a connection and when the response's head has come.
	 */
	Flux<B> post(Attempt<B> attempt);

	/** Return a buffer's bytes, which last until it is released. */
	ByteBuf bytes(B buffer);

	void release(B buffer);

	/** Return the connection's fault in a failure that came before any response. */
	@Nullable Throwable networkFault(Throwable failure);

}
