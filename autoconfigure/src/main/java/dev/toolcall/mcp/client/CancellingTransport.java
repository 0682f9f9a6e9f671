package dev.toolcall.mcp.client;

import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Function;

import io.modelcontextprotocol.json.TypeRef;
import io.modelcontextprotocol.spec.McpClientTransport;
import io.modelcontextprotocol.spec.McpSchema.JSONRPCMessage;
import io.modelcontextprotocol.spec.McpSchema.JSONRPCNotification;
import io.modelcontextprotocol.spec.McpSchema.JSONRPCRequest;
import io.modelcontextprotocol.spec.McpSchema.JSONRPCResponse;
import reactor.core.publisher.Mono;
import reactor.util.context.ContextView;

/**
 * Tells the server of a request that is given up, which the SDK does not do: a tool that
 * has timed out should stop.
 */
final class CancellingTransport implements McpClientTransport {

	private static final Object REQUEST_ID = new Object();

	private final McpClientTransport transport;

	private final Runnable onWithdrawal;

	/** Whoever takes an id out decides how its request ends. */
	private final Set<Object> unanswered = ConcurrentHashMap.newKeySet();

	private volatile Function<Mono<JSONRPCMessage>, Mono<JSONRPCMessage>> session = Function.identity();

	CancellingTransport(McpClientTransport transport, Runnable onWithdrawal) {
		this.transport = transport;
		this.onWithdrawal = onWithdrawal;
	}

	/** Make a request of the session's one that is withdrawn if it is cancelled. */
	<T> Mono<T> cancellable(Mono<T> request) {
		return Mono.deferContextual((context) -> {
			AtomicReference<Object> id = new AtomicReference<>();
			return request.contextWrite((inner) -> inner.put(REQUEST_ID, id)).doOnCancel(() -> {
				Object sent = id.get();
				if (sent != null && this.unanswered.remove(sent)) {
					withdraw(sent, context);
				}
			});
		});
	}

	private void withdraw(Object id, ContextView context) {
		this.transport.sendMessage(new JSONRPCNotification("notifications/cancelled", Map.of("requestId", id)))
			.contextWrite(context)
			.onErrorComplete()
			.subscribe();
		// The session forgets a request only when it is answered.
		this.session.apply(Mono.just(JSONRPCResponse.result(id, Map.of()))).subscribe();
		this.onWithdrawal.run();
	}

	@Override
	public Mono<Void> sendMessage(JSONRPCMessage message) {
		if (!(message instanceof JSONRPCRequest request)) {
			return this.transport.sendMessage(message);
		}
		return Mono.deferContextual((context) -> {
			this.unanswered.add(request.id());
			context.<AtomicReference<Object>>getOrEmpty(REQUEST_ID).ifPresent((id) -> id.set(request.id()));
			return this.transport.sendMessage(message).onErrorComplete((ex) -> !this.unanswered.remove(request.id()));
		});
	}

	@Override
	public Mono<Void> connect(Function<Mono<JSONRPCMessage>, Mono<JSONRPCMessage>> handler) {
		this.session = handler;
		return this.transport.connect((incoming) -> handler.apply(incoming.filter(this::isAwaited)));
	}

	private boolean isAwaited(JSONRPCMessage message) {
		return !(message instanceof JSONRPCResponse response) || response.id() == null
				|| this.unanswered.remove(response.id());
	}

	@Override
	public Mono<Void> closeGracefully() {
		return this.transport.closeGracefully();
	}

	@Override
	public <T> T unmarshalFrom(Object data, TypeRef<T> type) {
		return this.transport.unmarshalFrom(data, type);
	}

	@Override
	public List<String> protocolVersions() {
		return this.transport.protocolVersions();
	}

}
