package dev.toolcall.model.http;

import java.util.EnumSet;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Predicate;

import dev.toolcall.model.Message;
import dev.toolcall.model.ModelException;
import dev.toolcall.model.ModelRequest;
import dev.toolcall.model.ProviderData;
import dev.toolcall.model.wire.Codec;
import dev.toolcall.model.wire.CodecSettings;
import dev.toolcall.model.wire.Echo;
import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;
import org.jspecify.annotations.Nullable;

import org.springframework.util.ConcurrentLruCache;

/**
 * Encodes one model's requests without the {@link Extra extras} that it has refused. A
 * refusal is believed only once the request has succeeded without that part.
 */
final class Repairs {

	private static final Log logger = LogFactory.getLog(HttpChatModel.class);

	/** One that is forgotten costs its conversation one more refused request. */
	private static final int MAX_REVOKED = 10_000;

	private final Protocol protocol;

	private final CodecSettings settings;

	private final Map<Set<Extra>, Codec> codecs = new ConcurrentHashMap<>();

	/** By the model's name, since a request may name another deployment. */
	private final Map<String, Set<Extra>> refused = new ConcurrentHashMap<>();

	/** Hashes of the provider data that was refused; later reasoning is still sent. */
	private final ConcurrentLruCache<Integer, Boolean> revoked = new ConcurrentLruCache<>(MAX_REVOKED, (hash) -> true);

	Repairs(Protocol protocol, CodecSettings settings) {
		this.protocol = protocol;
		this.settings = settings;
		codec(Set.of());
	}

	Draft draft(ModelRequest request) {
		ModelRequest sent = (this.revoked.size() == 0) ? request
				: revoke(request, (data) -> this.revoked.contains(data.hashCode()));
		return new Draft(request, sent, this.refused.getOrDefault(model(request), Set.of()));
	}

	private String model(ModelRequest request) {
		return Objects.requireNonNullElse(request.model(), this.settings.model());
	}

	private Codec codec(Set<Extra> without) {
		Codec known = this.codecs.get(without);
		return (known != null) ? known : this.codecs.computeIfAbsent(without, (extras) -> {
			CodecSettings reduced = this.settings;
			for (Extra extra : extras) {
				reduced = extra.removeFrom(reduced);
			}
			return this.protocol.codec(reduced);
		});
	}

	private static ModelRequest revoke(ModelRequest request, Predicate<ProviderData> which) {
		return request.withMessages(request.messages().stream().map((message) -> {
			ProviderData data = message.providerData();
			return (data != null && which.test(data)) ? Echo.revoke(message) : message;
		}).toList());
	}

	private static Set<Extra> plus(@Nullable Set<Extra> extras, Extra extra) {
		Set<Extra> more = EnumSet.of(extra);
		more.addAll((extras != null) ? extras : Set.of());
		return more;
	}

	/** One encoding of a request. */
	final class Draft {

		private final ModelRequest asked;

		private final ModelRequest sent;

		private final Set<Extra> without;

		private final Codec.Encoded encoded;

		private Draft(ModelRequest asked, ModelRequest sent, Set<Extra> without) {
			this.asked = asked;
			this.sent = sent;
			this.without = without;
			this.encoded = codec(without).encode(sent);
		}

		Codec.Encoded encoded() {
			return this.encoded;
		}

		/** Return the request without a part, or null if that would change nothing. */
		@Nullable Draft without(Extra extra) {
			Draft next = (extra == Extra.REASONING)
					? new Draft(this.asked, revoke(this.asked, (data) -> true), this.without)
					: new Draft(this.asked, this.sent, plus(this.without, extra));
			return (next.encoded.body().digest() != this.encoded.body().digest()) ? next : null;
		}

		/** Leave a part out from now on, since this request succeeded without it. */
		void remember(Extra extra, ModelException refusal) {
			if (extra == Extra.REASONING) {
				this.asked.messages()
					.stream()
					.map(Message::providerData)
					.filter(Objects::nonNull)
					.forEach((data) -> Repairs.this.revoked.get(data.hashCode()));
			}
			else if (!learn(extra)) {
				return;
			}
			logger.warn("Model '" + model(this.asked) + "' refused " + extra.words() + ", which is now left out. "
					+ refusal.getMessage());
		}

		private boolean learn(Extra extra) {
			AtomicBoolean news = new AtomicBoolean();
			Repairs.this.refused.compute(model(this.asked), (name, known) -> {
				news.set(known == null || !known.contains(extra));
				return plus(known, extra);
			});
			return news.get();
		}

	}

}
