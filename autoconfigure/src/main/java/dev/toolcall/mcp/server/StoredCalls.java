package dev.toolcall.mcp.server;

import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.regex.Pattern;

import dev.toolcall.concurrent.CallerContext;
import dev.toolcall.concurrent.Ids;
import dev.toolcall.concurrent.ToolThreads;
import dev.toolcall.conversation.AsciiJson;
import dev.toolcall.conversation.ConversationStore;
import dev.toolcall.conversation.ConversationStore.Entry;
import dev.toolcall.conversation.ConversationStore.Head;
import dev.toolcall.conversation.ConversationStore.Lease;
import dev.toolcall.history.Conversations;
import dev.toolcall.mcp.wire.JsonRpc;
import dev.toolcall.model.ToolCall;
import dev.toolcall.tool.ToolException;
import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;
import org.jspecify.annotations.Nullable;
import reactor.core.Disposable;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import tools.jackson.databind.node.ObjectNode;

import org.springframework.util.Assert;

/**
 * Keeps each call that was put to a person as a log of its own in the conversation store,
 * under an id that no application can name: the call, its start and its result. So it
 * needs no table, and goes with the retention.
 */
final class StoredCalls {

	private static final Log logger = LogFactory.getLog(McpEndpoint.class);

	private static final String PREFIX = Conversations.RESERVED_PREFIX + "mcp:";

	private static final int FORMAT = 1;

	private static final Pattern ID = Pattern.compile("[0-9a-f]{32}");

	private static final int RENEWALS_PER_LEASE = 3;

	private final ConversationStore store;

	private final Duration lease;

	private final ToolThreads threads;

	StoredCalls(ConversationStore store, Duration lease, ToolThreads threads) {
		this.store = store;
		this.lease = lease;
		this.threads = threads;
	}

	Mono<StoredCall> add(ToolCall call, @Nullable String owner, Instant expires) {
		return task(() -> {
			Lease lease = new Lease(PREFIX + call.id(), Ids.next(), this.lease);
			Assert.state(this.store.acquire(lease, owner) != null, "A new call's id is taken");
			Hold hold = new Hold(lease, 0,
					new StoredCall(call.id(), call.name(), call.arguments(), expires, false, null));
			try {
				hold.append(JsonRpc.object()
					.put("tool", call.name())
					.put("arguments", call.arguments())
					.put("expires", expires.toString()));
				return hold.call();
			}
			finally {
				hold.release();
			}
		});
	}

	/** Return a call, or nothing if this owner has none of that id. */
	Mono<StoredCall> find(String id, @Nullable String owner) {
		return task(() -> {
			Head head = ID.matcher(id).matches() ? this.store.find(PREFIX + id) : null;
			return (head != null && Objects.equals(head.owner(), owner)) ? read(id, head.size()) : null;
		});
	}

	/**
	 * Do some work with a call that no other request can change meanwhile, on any node.
	 * @return the work's result, or nothing if another request has the call, or it is
	 * gone
	 */
	<T> Mono<T> holding(String id, @Nullable String owner, Function<Hold, Mono<T>> work) {
		return task(() -> hold(id, owner)).flatMap((hold) -> Mono.deferContextual((context) -> {
			Disposable renewing = Flux.interval(this.lease.dividedBy(RENEWALS_PER_LEASE))
				.onBackpressureDrop()
				.concatMap((tick) -> task(() -> this.store.renew(hold.lease)).onErrorComplete(), 0)
				.contextWrite(context)
				.subscribe();
			return Mono.usingWhen(Mono.just(hold), work, (held) -> task(() -> {
				renewing.dispose();
				held.release();
				return true;
			}));
		}));
	}

	private @Nullable Hold hold(String id, @Nullable String owner) {
		Lease lease = new Lease(PREFIX + id, Ids.next(), this.lease);
		Head head = this.store.acquire(lease, owner);
		StoredCall call = (head != null) ? read(id, head.size()) : null;
		if (head != null && call == null) {
			// It was purged a moment ago, and acquiring made an empty one.
			this.store.delete(lease);
		}
		return (head != null && call != null) ? new Hold(lease, head.size(), call) : null;
	}

	private @Nullable StoredCall read(String id, int size) {
		ObjectNode all = JsonRpc.object();
		for (Entry entry : this.store.read(PREFIX + id, 0, size)) {
			Assert.state(entry.format() == FORMAT, "The call was stored by a later release");
			all.setAll((ObjectNode) AsciiJson.MAPPER.readTree(entry.json()));
		}
		return !all.has("tool") ? null
				: new StoredCall(id, all.path("tool").asString(), all.path("arguments").asString(),
						Instant.parse(all.path("expires").asString()), all.has("started"),
						(all.path("result") instanceof ObjectNode result) ? result : null);
	}

	/** A task is never interrupted, so a write ends whole. */
	private <T> Mono<T> task(Supplier<@Nullable T> task) {
		return Mono
			.deferContextual((context) -> Mono
				.fromFuture(this.threads.onStorageThread(context, () -> Optional.ofNullable(task.get())), true))
			.flatMap(Mono::justOrEmpty);
	}

	/**
	 * The right to add to a call's log.
	 */
	final class Hold {

		private final Lease lease;

		private final StoredCall call;

		private int size;

		private Hold(Lease lease, int size, StoredCall call) {
			this.lease = lease;
			this.size = size;
			this.call = call;
		}

		StoredCall call() {
			return this.call;
		}

		/** Record that the tool starts, and wait until that is safe. */
		void start() {
			try {
				task(() -> append(JsonRpc.object().put("started", true))).contextWrite(CallerContext.capture()).block();
			}
			catch (RuntimeException ex) {
				throw new ToolException("The call was not run, since its start could not be recorded.", ex);
			}
		}

		/** Record the result. It is passed on even if that fails: the call has run. */
		Mono<ObjectNode> finish(ObjectNode result) {
			return task(() -> append(JsonRpc.object().set("result", CallResults.forRepeats(result))))
				.doOnError(
						(ex) -> logger.warn(
								"The result of an approved call to '" + this.call.tool()
										+ "' could not be stored. A repeat will be told that its outcome is unknown.",
								ex))
				.onErrorComplete()
				.thenReturn(result);
		}

		private synchronized boolean append(ObjectNode json) {
			Entry entry = new Entry(FORMAT, AsciiJson.MAPPER.writeValueAsString(json), null);
			Assert.state(StoredCalls.this.store.append(this.lease, this.size, List.of(entry), null),
					"Another node has taken the call over");
			this.size++;
			return true;
		}

		private void release() {
			try {
				StoredCalls.this.store.release(this.lease);
			}
			catch (RuntimeException ex) {
				logger.debug("A call's lease is left to expire", ex);
			}
		}

	}

}
