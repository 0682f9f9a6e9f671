package dev.toolcall.model.http;

import java.util.List;
import java.util.Map;

import dev.toolcall.Internal;
import dev.toolcall.model.ChatModel;
import dev.toolcall.model.MediaRules;
import dev.toolcall.model.Message;
import dev.toolcall.model.ModelEvent;
import dev.toolcall.model.ModelException;
import dev.toolcall.model.ModelInfo;
import dev.toolcall.model.ModelRequest;
import dev.toolcall.model.ToolChoice;
import dev.toolcall.model.ToolDefinition;
import dev.toolcall.model.UnusableFileException;
import dev.toolcall.model.dialect.Renaming;
import dev.toolcall.model.dialect.SchemaDialect;
import dev.toolcall.model.wire.CodecSettings;
import reactor.core.publisher.Flux;
import reactor.core.scheduler.Schedulers;

/**
 * A model behind an HTTP endpoint. The {@code toolcall} properties describe one; build
 * another for a second provider: <pre>{@code
 * ChatModel local = HttpChatModel.builder().baseUrl("http://localhost:11434/v1").model("qwen3").build();
 * }</pre> It has a connection pool of its own, which {@link #close()} releases.
 */
public final class HttpChatModel implements ChatModel, AutoCloseable {

	private final Transport transport;

	private final Repairs repairs;

	private final SchemaDialect dialect;

	private final NettyConnections connections;

	private final ModelInfo info;

	private final MediaRules mediaRules;

	private volatile boolean warm;

	HttpChatModel(Transport transport, CodecSettings settings, NettyConnections connections) {
		Protocol protocol = transport.endpoint().protocol();
		String label = settings.profile().label();
		this.transport = transport;
		this.repairs = new Repairs(protocol, settings);
		this.dialect = protocol.dialect(settings.profile());
		this.connections = connections;
		this.mediaRules = ProtocolMedia.rules(protocol, settings.profile());
		this.info = new ModelInfo(!label.isEmpty() ? label : (protocol == Protocol.ANTHROPIC) ? "anthropic" : "openai",
				settings.model(), settings.host());
	}

	/** Return a builder, with the same defaults as the properties. */
	public static HttpChatModelBuilder builder() {
		return new HttpChatModelBuilder();
	}

	@Override
	public Flux<ModelEvent> exchange(ModelRequest request) {
		return Flux.defer(() -> {
			checkKey();
			if (MediaRules.applyTo(request.messages())) {
				// Files may have to be read, and are large to encode.
				return Flux.defer(() -> send(withFittingFiles(request)))
					.subscribeOn(Schedulers.boundedElastic(), false);
			}
			return (this.warm || !Schedulers.isInNonBlockingThread()) ? send(request) : sendFirst(request);
		});
	}

	/** A run has done this for its own model, and this may be a fallback. */
	private ModelRequest withFittingFiles(ModelRequest request) {
		try {
			return request.withMessages(
					this.mediaRules.fit(request.messages(), 1, (file) -> file.load(this.mediaRules.maxBytes())));
		}
		catch (UnusableFileException ex) {
			throw new ModelException(ModelException.Reason.CONFIGURATION, this.info.host() + ": " + ex.getMessage(), 0,
					null, ex);
		}
	}

	private Flux<ModelEvent> send(ModelRequest request) {
		Renaming renaming = this.dialect.renaming(request.tools());
		return (renaming != null) ? post(renaming.outward(request)).mapNotNull(renaming::inward) : post(request);
	}

	private Flux<ModelEvent> post(ModelRequest request) {
		return new Exchange(this.transport, this.repairs.draft(request), request.stream()).attempt();
	}

	// The first request loads native libraries, resolver settings and certificates.
	private Flux<ModelEvent> sendFirst(ModelRequest request) {
		return Flux.defer(() -> send(request))
			.subscribeOn(Schedulers.boundedElastic(), false)
			.doOnComplete(() -> this.warm = true);
	}

	private void checkKey() {
		String variable = this.transport.endpoint().keyVariable();
		if (variable != null && !this.transport.headers().hasSecret() && this.transport.tokens() == null) {
			throw new ModelException(ModelException.Reason.AUTHENTICATION,
					"There is no key for " + this.info.host() + ". Set " + this.transport.names().of("api-key")
							+ " or the environment variable " + variable + "." + this.transport.keyFault());
		}
	}

	/**
	 * Check that each tool can be offered, as far as its own schema decides.
	 * @param tools the tools
	 * @throws ModelException if one has to be strict and cannot be
	 */
	@Internal
	public void check(List<ToolDefinition> tools) {
		List<Message> question = List.of(Message.user("?"));
		tools.forEach((tool) -> this.repairs
			.draft(new ModelRequest(question, List.of(tool), ToolChoice.auto(), null, Map.of(), false)));
	}

	@Override
	public ModelInfo info() {
		return this.info;
	}

	@Override
	@Internal
	public MediaRules mediaRules() {
		return this.mediaRules;
	}

	@Override
	public void close() {
		this.connections.close();
	}

	@Override
	public String toString() {
		return "HttpChatModel[" + this.info.model() + " at " + this.transport.endpoint() + "]";
	}

}
