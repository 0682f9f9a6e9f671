package dev.toolcall.model.http;

import java.net.InetAddress;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;

import io.netty.channel.Channel;
import io.netty.channel.ChannelOption;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.MultiThreadIoEventLoopGroup;
import io.netty.channel.nio.NioIoHandler;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

import org.springframework.http.client.reactive.ReactorClientHttpConnector;

import static org.assertj.core.api.Assertions.assertThat;

class ConnectionTests extends WireTest {

	@Test
	void hostWithAnUnderscoreIsReached() {
		this.provider.answer(answer(Protocol.CHAT_COMPLETIONS, "Hi"));
		String host = "my_llm:" + this.provider.port();
		ask(model(null, (builder) -> builder.baseUrl("http://" + host + "/a%20b/v1?c=d%2B")
			.connector((client) -> new ReactorClientHttpConnector(client.resolver(
					(names) -> names.hostsFileEntriesResolver((name, types) -> InetAddress.getLoopbackAddress()))))),
				QUESTION);
		assertThat(this.provider.last().target()).isEqualTo("/a%20b/v1/chat/completions?c=d%2B");
		assertThat(this.provider.last().headers()).containsEntry("host", host);
	}

	@ParameterizedTest
	@ValueSource(booleans = { false, true })
	@EnabledOnOs(OS.LINUX)
	void silentConnectionIsProbedAfterAMinute(boolean nio) {
		EventLoopGroup loop = new MultiThreadIoEventLoopGroup(1, NioIoHandler.newFactory());
		Map<ChannelOption<?>, Object> options = new ConcurrentHashMap<>();
		Consumer<Channel> read = (channel) -> channel.config().getOptions().forEach((option, value) -> {
			if (option.name().contains("KEEP")) {
				options.put(option, value);
			}
		});
		this.provider.answer(answer(Protocol.CHAT_COMPLETIONS, "Hi"));
		try {
			ask(model(null,
					(builder) -> builder
						.connector((client) -> new ReactorClientHttpConnector((nio ? client.runOn(loop) : client)
							.doOnConnected((connection) -> read.accept(connection.channel()))))),
					QUESTION);
		}
		finally {
			loop.shutdownGracefully(0, 1, TimeUnit.SECONDS);
		}
		assertThat(options).containsEntry(ChannelOption.SO_KEEPALIVE, true)
			.anySatisfy((option, value) -> assertThat(option.name() + "=" + value).endsWith("TCP_KEEPIDLE=60"));
	}

}
