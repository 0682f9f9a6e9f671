package dev.toolcall.model.http;

import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.net.URI;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;

import dev.toolcall.model.wire.RequestBody;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.handler.codec.http.HttpHeaderNames;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.netty.NettyOutbound;
import reactor.netty.http.client.HttpClient;
import reactor.netty.http.client.HttpClientRequest;

import org.springframework.beans.DirectFieldAccessor;
import org.springframework.http.HttpHeaders;
import org.springframework.http.client.reactive.ClientHttpConnector;
import org.springframework.http.client.reactive.ReactorClientHttpConnector;
import org.springframework.http.support.Netty4HeadersAdapter;
import org.springframework.util.ReflectionUtils;
import org.springframework.web.reactive.function.client.WebClient;

/**
 * Sends with the Reactor Netty client that a {@link WebClient} would use, where the
 * application has asked nothing of the {@code WebClient} itself. That layer would be a
 * third of what a turn allocates, and of what it holds while the model thinks.
 */
final class NettySender implements Sender<ByteBuf> {

	/** The builder's fields that do not bear on a request whose body is bytes. */
	private static final Set<String> HARMLESS = Set.of("connector", "strategies", "strategiesConfigurers");

	private final HttpClient.RequestSender post;

	private NettySender(HttpClient client, URI uri) {
		// URI knows no host with an underscore, and Reactor Netty's own parser does.
		this.post = (uri.getHost() != null) ? client.post().uri(uri) : client.post().uri(uri.toString());
	}

	/**
	 * Return the sender that does what a builder and a connector would, or null if they
	 * may do more. Neither has getters, so whatever is not known counts as more.
	 */
	static @Nullable NettySender inPlaceOf(WebClient.@Nullable Builder builder, ClientHttpConnector connector,
			URI uri) {
		if (connector.getClass() != ReactorClientHttpConnector.class) {
			return null;
		}
		try {
			DirectFieldAccessor fields = new DirectFieldAccessor(connector);
			return (fields.getPropertyValue("resourceFactory") == null
					&& fields.getPropertyValue("httpClient") instanceof HttpClient client
					&& (builder == null || isUntouched(builder))) ? new NettySender(client, uri) : null;
		}
		catch (RuntimeException unknown) {
			return null;
		}
	}

	private static boolean isUntouched(WebClient.Builder builder) {
		WebClient.Builder fresh = WebClient.builder();
		if (builder.getClass() != fresh.getClass()) {
			return false;
		}
		List<Field> settings = Stream.of(fresh.getClass().getDeclaredFields())
			.filter((field) -> !Modifier.isStatic(field.getModifiers()) && !HARMLESS.contains(field.getName()))
			.toList();
		settings.forEach(ReflectionUtils::makeAccessible);
		return !settings.isEmpty() && settings.stream()
			.allMatch((field) -> Objects.equals(ReflectionUtils.getField(field, builder),
					ReflectionUtils.getField(field, fresh)));
	}

	@Override
	public Flux<ByteBuf> post(Attempt<ByteBuf> attempt) {
		return this.post.send((request, out) -> write(attempt, request, out)).responseConnection((response, from) -> {
			attempt.answered(response.status().code(),
					new HttpHeaders(new Netty4HeadersAdapter(response.responseHeaders())));
			return from.inbound().receive();
		});
	}

	private static NettyOutbound write(Attempt<ByteBuf> attempt, HttpClientRequest request, NettyOutbound out) {
		RequestBody body = attempt.connected(request);
		attempt.headers().forEach(request.requestHeaders()::set);
		request.requestHeaders().setInt(HttpHeaderNames.CONTENT_LENGTH, body.size());
		if (body.hasFiles()) {
			return out.send(attempt.upload().map(Unpooled::wrappedBuffer));
		}
		return out.send(Mono.fromSupplier(() -> {
			ByteBuf buffer = out.alloc().ioBuffer(body.size());
			body.writeTo(buffer.nioBuffer(0, body.size()));
			return buffer.writerIndex(body.size());
		}));
	}

	@Override
	public ByteBuf bytes(ByteBuf buffer) {
		return buffer;
	}

	@Override
	public void release(ByteBuf buffer) {
		// Reactor Netty does, once the buffer has been passed on.
	}

	@Override
	public Throwable networkFault(Throwable failure) {
		return failure;
	}

}
