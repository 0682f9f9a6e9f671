package dev.toolcall.benchmark.mock;

import java.nio.charset.StandardCharsets;
import java.util.concurrent.TimeUnit;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import io.netty.channel.ChannelFutureListener;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.SimpleChannelInboundHandler;
import io.netty.handler.codec.http.FullHttpRequest;

/** Answers the requests of one connection. */
// A write fails only when the client has left, which the client reports.
@SuppressWarnings("FutureReturnValueIgnored")
final class RequestHandler extends SimpleChannelInboundHandler<FullHttpRequest> {

	private final MockModel model;

	RequestHandler(MockModel model) {
		this.model = model;
	}

	@Override
	protected void channelRead0(ChannelHandlerContext context, FullHttpRequest request) {
		long arrival = System.nanoTime();
		Response response = this.model.respond(request.uri(), ByteBufUtil.getBytes(request.content()));
		long wait = TimeUnit.MILLISECONDS.toNanos(response.delay()) - (System.nanoTime() - arrival);
		if (wait > 0) {
			context.executor().schedule(() -> send(context, response), wait, TimeUnit.NANOSECONDS);
		}
		else {
			send(context, response);
		}
	}

	private static void send(ChannelHandlerContext context, Response response) {
		ByteBuf bytes = Unpooled.wrappedBuffer(response.text().getBytes(StandardCharsets.US_ASCII));
		context.writeAndFlush(bytes)
			.addListener(response.close() ? ChannelFutureListener.CLOSE : ChannelFutureListener.CLOSE_ON_FAILURE);
	}

	@Override
	public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
		context.close();
	}

}
