package dev.toolcall.autoconfigure;

import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

import dev.toolcall.model.http.BearerTokenSupplier;
import dev.toolcall.model.http.HttpChatModel;
import dev.toolcall.model.http.HttpChatModelBuilder;
import dev.toolcall.model.routing.NamedModels;
import org.jspecify.annotations.Nullable;

import org.springframework.beans.factory.ObjectProvider;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.boot.context.properties.source.ConfigurationPropertyName;
import org.springframework.boot.context.properties.source.InvalidConfigurationPropertyValueException;
import org.springframework.core.env.Environment;
import org.springframework.util.StringUtils;
import org.springframework.web.reactive.function.client.WebClient;

/**
 * Builds the models that the properties describe.
 *
 * @param own the properties of the application's model
 * @param named those of the others
 * @param environment the source of options, and of keys
 * @param beans the source of clients, connectors and token suppliers
 */
record ModelFactory(ToolcallModelProperties own, NamedModelProperties named, Environment environment,
		ConfigurableListableBeanFactory beans) {

	private static final Duration REST = Duration.ofSeconds(30);

	HttpChatModel ownModel(ObjectProvider<BearerTokenSupplier> found) {
		BearerTokenSupplier tokens = supplier("toolcall", this.own);
		return build("toolcall", this.own, (tokens != null) ? tokens : unclaimed(found));
	}

	NamedModels namedModels() {
		Map<String, HttpChatModel> models = new LinkedHashMap<>();
		this.named.models().forEach((name, properties) -> {
			String prefix = prefix(name);
			if (hasAddress(this.own) && !hasAddress(properties)) {
				throw new IllegalArgumentException("Invalid setting: " + prefix + ".provider or base-url is required. "
						+ "A named model does not inherit the top level's address, so it would go to OpenAI.");
			}
			models.put(name, build(prefix, properties, supplier(prefix, properties)));
		});
		return new NamedModels(models, this.named.fallbacks(), REST);
	}

	private static String prefix(String name) {
		return name.contains(".") ? "toolcall.models[" + name + "]" : "toolcall.models." + name;
	}

	private static boolean hasAddress(ToolcallModelProperties model) {
		return StringUtils.hasText(model.getProvider()) || StringUtils.hasText(model.getBaseUrl());
	}

	private HttpChatModel build(String prefix, ToolcallModelProperties properties,
			@Nullable BearerTokenSupplier tokens) {
		ToolcallModelProperties.Http http = properties.getHttp();
		WebClient.Builder webClient = this.beans.getBeanProvider(WebClient.Builder.class)
			.getIfUnique(WebClient::builder);
		HttpChatModelBuilder builder = HttpChatModel.builder()
			.fromProperties(prefix, this.environment::getProperty)
			.provider(properties.getProvider())
			.baseUrl(properties.getBaseUrl())
			.apiKey(properties.getApiKey())
			.bearerToken(tokens)
			.model(properties.getModel())
			.protocol(properties.getProtocol())
			.strict(properties.getTools().getStrict())
			.promptCaching(properties.isPromptCaching())
			.connectTimeout(http.getConnectTimeout())
			.readTimeout(http.getReadTimeout())
			.maxRetries(http.getMaxRetries())
			.maxConnections(http.getMaxConnections())
			.maxResponseSize(http.getMaxResponseSize())
			.webClient(webClient)
			.connector(new ModelConnector(this.beans, webClient, http)::create);
		properties.getHeaders().forEach(builder::header);
		ModelOptions.bind(this.environment, ConfigurationPropertyName.adapt(prefix + ".options", '.'))
			.forEachEntry(builder::option);
		return builder.build();
	}

	private @Nullable BearerTokenSupplier supplier(String prefix, ToolcallModelProperties properties) {
		String bean = properties.getTokenSupplier();
		if (bean == null || bean.isBlank()) {
			return null;
		}
		if (!this.beans.containsBean(bean) || !this.beans.isTypeMatch(bean, BearerTokenSupplier.class)) {
			throw new InvalidConfigurationPropertyValueException(prefix + ".token-supplier", bean,
					"There is no BearerTokenSupplier bean of that name.");
		}
		return this.beans.getBean(bean, BearerTokenSupplier.class);
	}

	// A named model's token must not go to another provider for being the only one.
	private @Nullable BearerTokenSupplier unclaimed(ObjectProvider<BearerTokenSupplier> found) {
		List<BearerTokenSupplier> claimed = new ArrayList<>();
		this.named.models().forEach((name, properties) -> {
			BearerTokenSupplier tokens = supplier(prefix(name), properties);
			if (tokens != null) {
				claimed.add(tokens);
			}
		});
		if (claimed.isEmpty()) {
			return found.getIfAvailable();
		}
		List<BearerTokenSupplier> free = found.stream().filter((tokens) -> !claimed.contains(tokens)).toList();
		if (free.size() > 1) {
			throw new IllegalArgumentException("Invalid setting: toolcall.token-supplier is required, "
					+ "since there are several BearerTokenSupplier beans. Name the one for the application's model.");
		}
		return free.isEmpty() ? null : free.get(0);
	}

}
