package dev.toolcall.model.http;

import java.util.List;

import io.netty.channel.Channel;
import io.netty.channel.ChannelOption;
import io.netty.channel.nio.AbstractNioChannel;
import io.netty.channel.socket.nio.NioChannelOption;
import jdk.net.ExtendedSocketOptions;

import org.springframework.util.ClassUtils;

/**
 * Probes a connection that is silent while a model thinks. A NAT gateway drops it after
 * about six minutes, and the system's own first probe comes after two hours.
 */
final class KeepAlive {

	private static final int IDLE_SECONDS = 60;

	// By name, since a native transport's classes may be absent.
	private static final List<ChannelOption<Integer>> NATIVE = List.of(
			ChannelOption.valueOf("io.netty.channel.epoll.EpollChannelOption#TCP_KEEPIDLE"),
			ChannelOption.valueOf("io.netty.channel.uring.IoUringChannelOption#TCP_KEEPIDLE"));

	// A trimmed runtime may lack the module.
	private static final boolean EXTENDED_OPTIONS = ClassUtils.isPresent("jdk.net.ExtendedSocketOptions", null);

	private KeepAlive() {
	}

	/** Set the option that the channel's transport has; it ignores any other. */
	static void apply(Channel channel) {
		if (!(channel instanceof AbstractNioChannel)) {
			NATIVE.forEach((option) -> channel.config().setOption(option, IDLE_SECONDS));
		}
		else if (EXTENDED_OPTIONS) {
			channel.config().setOption(NioChannelOption.of(ExtendedSocketOptions.TCP_KEEPIDLE), IDLE_SECONDS);
		}
	}

}
