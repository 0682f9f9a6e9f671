package dev.toolcall.benchmark.mock;

import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.ChannelOption;
import io.netty.channel.socket.nio.NioChannelOption;
import jdk.net.ExtendedSocketOptions;

/**
 * Acknowledges at once, or Nagle's algorithm would stall a client that writes a request
 * in parts. Linux forgets the option, so it is set at each read.
 */
final class QuickAck extends ChannelInboundHandlerAdapter {

	private static final ChannelOption<Boolean> OPTION = NioChannelOption.of(ExtendedSocketOptions.TCP_QUICKACK);

	@Override
	public void channelRead(ChannelHandlerContext context, Object message) {
		context.channel().config().setOption(OPTION, true);
		context.fireChannelRead(message);
	}

}
