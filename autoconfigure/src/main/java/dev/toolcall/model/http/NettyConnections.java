package dev.toolcall.model.http;

import java.net.URI;
import java.time.Duration;

import io.netty.channel.Channel;
import io.netty.channel.ChannelOption;
import io.netty.channel.group.ChannelGroup;
import io.netty.channel.group.DefaultChannelGroup;
import io.netty.util.concurrent.ImmediateEventExecutor;
import reactor.core.Disposable;
import reactor.netty.Connection;
import reactor.netty.http.client.HttpClient;
import reactor.netty.http.client.HttpClientRequest;
import reactor.netty.resources.ConnectionProvider;

/**
 * One model's own connections. Reactor Netty's shared pool has 500 and a short queue, and
 * fails a burst of conversations.
 */
final class NettyConnections implements AutoCloseable {

	/** Below the minute after which most load balancers drop a quiet connection. */
	private static final Duration MAX_IDLE = Duration.ofSeconds(45);

	/** Gateways add cookies and many headers of their own, which pass Netty's 8KB. */
	private static final int MAX_HEADER_BYTES = 64 * 1024;

	private final ConnectionProvider pool;

	private final ChannelGroup open = new DefaultChannelGroup(ImmediateEventExecutor.INSTANCE, true);

	private final HttpClient client;

	NettyConnections(URI target, int maxConnections, Duration connectTimeout, Duration readTimeout) {
		this.pool = ConnectionProvider.builder("toolcall")
			.maxConnections(maxConnections)
			.pendingAcquireMaxCount(-1)
			.pendingAcquireTimeout(readTimeout)
			.maxIdleTime(MAX_IDLE)
			.evictInBackground(MAX_IDLE.dividedBy(3))
			.lifo()
			.build();
		this.client = JvmProxy.apply(HttpClient.create(this.pool), target)
			.doOnChannelInit((observer, channel, address) -> {
				this.open.add(channel);
				KeepAlive.apply(channel);
			})
			.httpResponseDecoder((decoder) -> decoder.maxHeaderSize(MAX_HEADER_BYTES))
			.option(ChannelOption.SO_KEEPALIVE, true)
			.option(ChannelOption.CONNECT_TIMEOUT_MILLIS, (int) Math.min(connectTimeout.toMillis(), Integer.MAX_VALUE));
	}

	/**
	 * Stop a connector of the application's that is about to follow a redirect.
	 */
	static void refuseRedirect(Object nativeRequest) {
		if (nativeRequest instanceof HttpClientRequest request && request.redirectedFrom().length > 0) {
			throw new RedirectException();
		}
	}

	/**
	 * Return the way to cancel a request and close its connection. Left to the client, a
	 * cancellation that meets the response's head leaks the connection and its buffers,
	 * so it waits its turn on the connection's own thread.
	 */
	@SuppressWarnings("ReferenceEquality")
	static Disposable hangUp(Object nativeRequest, Disposable subscription) {
		if (!(nativeRequest instanceof Connection exchange)) {
			return subscription;
		}
		Channel channel = exchange.channel();
		return () -> channel.eventLoop().execute(() -> {
			subscription.dispose();
			// By now the channel may be back in the pool, or serve another request.
			if (Connection.from(channel) == exchange) {
				exchange.dispose();
			}
		});
	}

	HttpClient client() {
		return this.client;
	}

	@Override
	@SuppressWarnings("FutureReturnValueIgnored")
	public void close() {
		this.pool.dispose();
		// The pool misses those in use, and one that is on its way back to it.
		this.open.close();
	}

	/**
	 * A connector was about to send the request, and its key, on to another address.
	 */
	static final class RedirectException extends RuntimeException {

		RedirectException() {
			super("Redirects are not followed", null, false, false);
		}

	}

}
