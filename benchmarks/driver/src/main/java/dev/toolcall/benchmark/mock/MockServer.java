package dev.toolcall.benchmark.mock;

import java.net.InetSocketAddress;
import java.util.concurrent.TimeUnit;

import io.netty.bootstrap.ServerBootstrap;
import io.netty.channel.Channel;
import io.netty.channel.ChannelInitializer;
import io.netty.channel.ChannelOption;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.MultiThreadIoEventLoopGroup;
import io.netty.channel.nio.NioIoHandler;
import io.netty.channel.socket.nio.NioServerSocketChannel;
import io.netty.handler.codec.http.HttpObjectAggregator;
import io.netty.handler.codec.http.HttpRequestDecoder;
import io.netty.handler.ssl.SslContext;
import io.netty.handler.ssl.SslHandler;
import org.jspecify.annotations.Nullable;

/** The mock's server. It runs in the driver's process, which is never measured. */
public final class MockServer implements AutoCloseable {

	private static final int MAX_REQUEST_BYTES = 64 << 20;

	private final EventLoopGroup loop = new MultiThreadIoEventLoopGroup(1, NioIoHandler.newFactory());

	private final Channel listener;

	private final String scheme;

	public MockServer() {
		this(null);
	}

	/** Create a server that speaks only TLS, if that is given. */
	public MockServer(@Nullable SslContext tls) {
		this.scheme = (tls != null) ? "https" : "http";
		MockModel model = new MockModel();
		this.listener = new ServerBootstrap().group(this.loop)
			.channel(NioServerSocketChannel.class)
			.option(ChannelOption.SO_BACKLOG, 16_384)
			.childHandler(new ChannelInitializer<>() {

				@Override
				protected void initChannel(Channel channel) {
					channel.pipeline()
						.addLast(new HttpRequestDecoder(), new HttpObjectAggregator(MAX_REQUEST_BYTES),
								new RequestHandler(model));
					if (tls != null) {
						SslHandler handler = tls.newHandler(channel.alloc());
						// A burst's handshakes queue up on the one thread.
						handler.setHandshakeTimeoutMillis(0);
						channel.pipeline().addFirst(handler);
					}
					channel.pipeline().addFirst(new QuickAck());
				}

			})
			.bind("127.0.0.1", 0)
			.syncUninterruptibly()
			.channel();
	}

	public String baseUrl() {
		return this.scheme + "://127.0.0.1:" + ((InetSocketAddress) this.listener.localAddress()).getPort() + "/v1";
	}

	@Override
	public void close() {
		this.loop.shutdownGracefully(0, 1, TimeUnit.SECONDS).syncUninterruptibly();
	}

}
