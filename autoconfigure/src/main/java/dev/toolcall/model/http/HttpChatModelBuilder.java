package dev.toolcall.model.http;

import java.net.URI;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;

import dev.toolcall.Internal;
import dev.toolcall.model.StrictMode;
import dev.toolcall.model.wire.CodecSettings;
import dev.toolcall.model.wire.Json;
import dev.toolcall.model.wire.RequestFields;
import org.jspecify.annotations.Nullable;
import reactor.netty.http.client.HttpClient;
import tools.jackson.databind.node.ObjectNode;

import org.springframework.http.client.reactive.ClientHttpConnector;
import org.springframework.http.client.reactive.ReactorClientHttpConnector;
import org.springframework.util.StringUtils;
import org.springframework.util.unit.DataSize;
import org.springframework.web.reactive.function.client.WebClient;

/**
 * Builds an {@link HttpChatModel}. Each setting means what the {@code toolcall} property
 * of the same name means, and has the same default.
 */
public final class HttpChatModelBuilder {

	private static final DataSize LARGEST_RESPONSE = DataSize.ofGigabytes(1);

	private final Map<String, String> headers = new LinkedHashMap<>();

	private final ObjectNode options = Json.object();

	private @Nullable String provider;

	private @Nullable String baseUrl;

	private @Nullable String apiKey;

	private @Nullable BearerTokenSupplier tokens;

	private @Nullable String model;

	private @Nullable Protocol protocol;

	private StrictMode strict = StrictMode.AUTO;

	private boolean promptCaching;

	private Duration connectTimeout = Duration.ofSeconds(10);

	private Duration readTimeout = Duration.ofMinutes(10);

	private int maxRetries = 2;

	private int maxConnections = 10_000;

	private DataSize maxResponseSize = DataSize.ofMegabytes(32);

	private WebClient.@Nullable Builder webClient;

	private Function<HttpClient, ClientHttpConnector> connector = ReactorClientHttpConnector::new;

	private SettingNames names = new SettingNames(null);

	private Function<String, @Nullable String> environment = System::getenv;

	HttpChatModelBuilder() {
	}

	/**
	 * Name the provider, which gives the default URL and protocol, and whose rules then
	 * hold on any host. By default the URL's host decides.
	 * @param provider one of {@code openai}, {@code azure}, {@code anthropic},
	 * {@code gemini}, {@code vertex}, {@code bedrock}, {@code mistral}, {@code deepseek},
	 * {@code groq}, {@code openrouter}, {@code ollama} and {@code vllm}
	 * @return this builder
	 */
	public HttpChatModelBuilder provider(@Nullable String provider) {
		this.provider = provider;
		return this;
	}

	/**
	 * Set the server's URL, whose path and query are kept. The default is the provider's,
	 * or else OpenAI's.
	 * @param baseUrl the URL, such as {@code https://api.mistral.ai/v1}
	 * @return this builder
	 */
	public HttpChatModelBuilder baseUrl(@Nullable String baseUrl) {
		this.baseUrl = baseUrl;
		return this;
	}

	/**
	 * Set the key. Without one, {@code OPENAI_API_KEY} is used on OpenAI's host and
	 * {@code ANTHROPIC_API_KEY} on Anthropic's.
	 * @param apiKey the key
	 * @return this builder
	 */
	public HttpChatModelBuilder apiKey(@Nullable String apiKey) {
		this.apiKey = apiKey;
		return this;
	}

	/**
	 * Send a fresh token with each request, in place of a key.
	 * @param tokens the source of the tokens
	 * @return this builder
	 */
	public HttpChatModelBuilder bearerToken(@Nullable BearerTokenSupplier tokens) {
		this.tokens = tokens;
		return this;
	}

	/**
	 * Set the model, which is required for any provider but OpenAI.
	 * @param model the model's name
	 * @return this builder
	 */
	public HttpChatModelBuilder model(@Nullable String model) {
		this.model = model;
		return this;
	}

	/**
	 * Set the protocol, which otherwise follows from the URL and the provider.
	 * @param protocol the protocol
	 * @return this builder
	 */
	public HttpChatModelBuilder protocol(@Nullable Protocol protocol) {
		this.protocol = protocol;
		return this;
	}

	/**
	 * Send a header with each request.
	 * @param name the header's name
	 * @param value its value
	 * @return this builder
	 */
	public HttpChatModelBuilder header(String name, String value) {
		this.headers.put(name, value);
		return this;
	}

	/**
	 * Send a field in each request's body.
	 * @param name the field's name, as the provider spells it
	 * @param value its value, or null to leave out a field that is otherwise sent
	 * @return this builder
	 */
	public HttpChatModelBuilder option(String name, @Nullable Object value) {
		this.options.set(name, Json.tree(value));
		return this;
	}

	/**
	 * Set when tools are strict.
	 * @param strict the mode
	 * @return this builder
	 */
	public HttpChatModelBuilder strict(StrictMode strict) {
		this.strict = strict;
		return this;
	}

	/**
	 * Ask Anthropic to cache prompts. Other providers cache unasked.
	 * @param promptCaching whether to ask
	 * @return this builder
	 */
	public HttpChatModelBuilder promptCaching(boolean promptCaching) {
		this.promptCaching = promptCaching;
		return this;
	}

	/**
	 * Set how long making a connection may take.
	 * @param connectTimeout the time, 10 seconds by default
	 * @return this builder
	 */
	public HttpChatModelBuilder connectTimeout(Duration connectTimeout) {
		this.connectTimeout = connectTimeout;
		return this;
	}

	/**
	 * Set how long the server may be silent.
	 * @param readTimeout the time, 10 minutes by default
	 * @return this builder
	 */
	public HttpChatModelBuilder readTimeout(Duration readTimeout) {
		this.readTimeout = readTimeout;
		return this;
	}

	/**
	 * Set how often a request is sent again after a passing fault.
	 * @param maxRetries the number, 2 by default
	 * @return this builder
	 */
	public HttpChatModelBuilder maxRetries(int maxRetries) {
		this.maxRetries = maxRetries;
		return this;
	}

	/**
	 * Set how many connections may be open. More requests wait for one.
	 * @param maxConnections the number, 10,000 by default
	 * @return this builder
	 */
	public HttpChatModelBuilder maxConnections(int maxConnections) {
		this.maxConnections = maxConnections;
		return this;
	}

	/**
	 * Set the size of the largest reply, whole or streamed.
	 * @param maxResponseSize the size, 32 MB by default
	 * @return this builder
	 */
	public HttpChatModelBuilder maxResponseSize(DataSize maxResponseSize) {
		this.maxResponseSize = maxResponseSize;
		return this;
	}

	/**
	 * Start from the application's builder, with its filters and observations. It is not
	 * changed, and its connector is not used: see {@link #connector(Function)}.
	 * @param webClient the builder
	 * @return this builder
	 */
	public HttpChatModelBuilder webClient(WebClient.Builder webClient) {
		this.webClient = webClient;
		return this;
	}

	/**
	 * Make the connector, for a proxy or certificates of one's own.
	 * @param connector makes it from a client that has this model's pool and time-outs
	 * @return this builder
	 */
	public HttpChatModelBuilder connector(Function<HttpClient, ClientHttpConnector> connector) {
		this.connector = connector;
		return this;
	}

	/**
	 * Say that the settings come from properties, so that messages name those.
	 * @param prefix the properties' prefix
	 * @param environment looks up an environment variable
	 * @return this builder
	 */
	@Internal
	public HttpChatModelBuilder fromProperties(String prefix, Function<String, @Nullable String> environment) {
		this.names = new SettingNames(prefix);
		this.environment = environment;
		return this;
	}

	/**
	 * Build the model. No connection is made, and no key is needed, until the first
	 * request.
	 * @return the model
	 * @throws IllegalArgumentException if a setting is wrong
	 */
	public HttpChatModel build() {
		checkValues();
		Endpoint endpoint = Endpoint.of(this.provider, this.baseUrl, this.protocol, this.names);
		String name = isSet(this.model) ? this.model : endpoint.defaultModel();
		if (name == null) {
			throw this.names.invalid("model", "is required for " + endpoint.host() + ". Set it to a model's name.");
		}
		RequestHeaders sent = RequestHeaders.of(endpoint, key(endpoint), this.headers, this.names);
		NettyConnections connections = new NettyConnections(endpoint.uri(), this.maxConnections, this.connectTimeout,
				this.readTimeout);
		Sender<?> sender = sender(this.connector.apply(connections.client()), endpoint.uri());
		return new HttpChatModel(
				new Transport(sender, endpoint, sent, this.tokens, this.readTimeout, this.maxRetries,
						this.maxResponseSize.toBytes(), this.names,
						Transport
							.keyFault(Objects.requireNonNullElse(key(endpoint), Objects.toString(this.apiKey, "")))),
				new CodecSettings(endpoint.host(), endpoint.profile(), name.strip(), this.options.deepCopy(),
						this.strict, this.promptCaching),
				connections);
	}

	private Sender<?> sender(ClientHttpConnector connector, URI uri) {
		NettySender direct = NettySender.inPlaceOf(this.webClient, connector, uri);
		if (direct != null) {
			return direct;
		}
		WebClient.Builder client = (this.webClient != null) ? this.webClient.clone() : WebClient.builder();
		return new WebClientSender(client.clientConnector(connector).build(), uri);
	}

	private void checkValues() {
		check(this.connectTimeout.toMillis() > 0, "http.connect-timeout", "must be at least 1ms.");
		check(this.readTimeout.toMillis() > 0, "http.read-timeout", "must be at least 1ms.");
		check(this.maxRetries >= 0, "http.max-retries", "must not be negative.");
		check(this.maxConnections > 0, "http.max-connections", "must be at least 1.");
		check(this.maxResponseSize.toBytes() > 0 && this.maxResponseSize.compareTo(LARGEST_RESPONSE) <= 0,
				"http.max-response-size", "must be between 1B and 1GB.");
		String problem = RequestFields.problem(this.options);
		if (problem != null) {
			throw new IllegalArgumentException("Invalid setting: " + this.names.of("options") + "." + problem);
		}
	}

	private void check(boolean valid, String property, String problem) {
		if (!valid) {
			throw this.names.invalid(property, problem);
		}
	}

	private @Nullable String key(Endpoint endpoint) {
		String key = this.apiKey;
		String variable = endpoint.keyVariable();
		if (!isSet(key) && variable != null && endpoint.uri().getScheme().equals("https")) {
			key = this.environment.apply(variable);
		}
		return (this.tokens == null && key != null && isSet(key)) ? key.strip() : null;
	}

	// Spring leaves a placeholder as it is when its variable is not set.
	private static boolean isSet(@Nullable String value) {
		return StringUtils.hasText(value) && !value.strip().startsWith("${");
	}

}
