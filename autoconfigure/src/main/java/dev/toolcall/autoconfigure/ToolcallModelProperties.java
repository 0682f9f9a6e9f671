package dev.toolcall.autoconfigure;

import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.Map;

import dev.toolcall.model.StrictMode;
import dev.toolcall.model.http.Protocol;
import org.jspecify.annotations.Nullable;

import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.util.unit.DataSize;

/**
 * Properties of the model and the connection to it.
 */
@ConfigurationProperties("toolcall")
class ToolcallModelProperties {

	/**
	 * Provider whose URL, protocol and rules to use, also behind a gateway. By default
	 * the host decides.
	 */
	private @Nullable String provider;

	/**
	 * Key for the provider. By default OPENAI_API_KEY on OpenAI's host, and
	 * ANTHROPIC_API_KEY on Anthropic's.
	 */
	private @Nullable String apiKey;

	/**
	 * Name of the BearerTokenSupplier bean to use in place of a key. By default the one
	 * that no named model uses.
	 */
	private @Nullable String tokenSupplier;

	/**
	 * URL of the provider's API, whose path and query are kept. By default the
	 * provider's.
	 */
	private @Nullable String baseUrl;

	/**
	 * Model to ask. By default gpt-5.6-luna for OpenAI, and required for any other
	 * provider.
	 */
	private @Nullable String model;

	/**
	 * Wire protocol. By default responses for OpenAI, anthropic for Anthropic and
	 * Bedrock, and otherwise chat-completions.
	 */
	private @Nullable Protocol protocol;

	/**
	 * Whether to ask Anthropic to cache prompts, which other providers do unasked.
	 */
	private boolean promptCaching;

	/**
	 * Headers to send with each request.
	 */
	private final Map<String, String> headers = new LinkedHashMap<>();

	/**
	 * Fields to send in each request's body, named as the provider spells them.
	 */
	private final Map<String, Object> options = new LinkedHashMap<>();

	private final Http http = new Http();

	private final Tools tools = new Tools();

	public @Nullable String getProvider() {
		return this.provider;
	}

	public void setProvider(@Nullable String provider) {
		this.provider = provider;
	}

	public @Nullable String getApiKey() {
		return this.apiKey;
	}

	public void setApiKey(@Nullable String apiKey) {
		this.apiKey = apiKey;
	}

	public @Nullable String getTokenSupplier() {
		return this.tokenSupplier;
	}

	public void setTokenSupplier(@Nullable String tokenSupplier) {
		this.tokenSupplier = tokenSupplier;
	}

	public @Nullable String getBaseUrl() {
		return this.baseUrl;
	}

	public void setBaseUrl(@Nullable String baseUrl) {
		this.baseUrl = baseUrl;
	}

	public @Nullable String getModel() {
		return this.model;
	}

	public void setModel(@Nullable String model) {
		this.model = model;
	}

	public @Nullable Protocol getProtocol() {
		return this.protocol;
	}

	public void setProtocol(@Nullable Protocol protocol) {
		this.protocol = protocol;
	}

	public boolean isPromptCaching() {
		return this.promptCaching;
	}

	public void setPromptCaching(boolean promptCaching) {
		this.promptCaching = promptCaching;
	}

	public Map<String, String> getHeaders() {
		return this.headers;
	}

	public Map<String, Object> getOptions() {
		return this.options;
	}

	public Http getHttp() {
		return this.http;
	}

	public Tools getTools() {
		return this.tools;
	}

	/**
	 * The connection to the provider.
	 */
	public static class Http {

		/**
		 * Longest time that making a connection may take.
		 */
		private Duration connectTimeout = Duration.ofSeconds(10);

		/**
		 * Longest time that the provider may be silent, before or within a reply.
		 */
		private Duration readTimeout = Duration.ofMinutes(10);

		/**
		 * Number of times that a request is sent again after a passing fault.
		 */
		private int maxRetries = 2;

		/**
		 * Most connections that are open at once. More requests wait for one.
		 */
		private int maxConnections = 10000;

		/**
		 * Size of the largest reply, whole or streamed.
		 */
		private DataSize maxResponseSize = DataSize.ofMegabytes(32);

		public Duration getConnectTimeout() {
			return this.connectTimeout;
		}

		public void setConnectTimeout(Duration connectTimeout) {
			this.connectTimeout = connectTimeout;
		}

		public Duration getReadTimeout() {
			return this.readTimeout;
		}

		public void setReadTimeout(Duration readTimeout) {
			this.readTimeout = readTimeout;
		}

		public int getMaxRetries() {
			return this.maxRetries;
		}

		public void setMaxRetries(int maxRetries) {
			this.maxRetries = maxRetries;
		}

		public int getMaxConnections() {
			return this.maxConnections;
		}

		public void setMaxConnections(int maxConnections) {
			this.maxConnections = maxConnections;
		}

		public DataSize getMaxResponseSize() {
			return this.maxResponseSize;
		}

		public void setMaxResponseSize(DataSize maxResponseSize) {
			this.maxResponseSize = maxResponseSize;
		}

	}

	/**
	 * How tools are described to the provider.
	 */
	public static class Tools {

		/**
		 * When to ask the provider to hold the model to a tool's schema.
		 */
		private StrictMode strict = StrictMode.AUTO;

		public StrictMode getStrict() {
			return this.strict;
		}

		public void setStrict(StrictMode strict) {
			this.strict = strict;
		}

	}

}
