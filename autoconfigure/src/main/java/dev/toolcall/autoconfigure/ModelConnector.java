package dev.toolcall.autoconfigure;

import java.util.function.UnaryOperator;

import reactor.netty.http.client.HttpClient;

import org.springframework.beans.DirectFieldAccessor;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.boot.http.client.HttpClientSettings;
import org.springframework.boot.http.client.HttpRedirects;
import org.springframework.boot.http.client.reactive.ClientHttpConnectorBuilder;
import org.springframework.boot.http.client.reactive.JdkClientHttpConnectorBuilder;
import org.springframework.boot.http.client.reactive.ReactorClientHttpConnectorBuilder;
import org.springframework.http.client.reactive.ClientHttpConnector;
import org.springframework.util.ClassUtils;
import org.springframework.web.reactive.function.client.WebClient;

/**
 * Chooses the model's connector. One that the application made itself is kept, since it
 * may hold a proxy. Otherwise Spring Boot builds one as it would for the application,
 * with the SSL bundle and the customizers, but on the model's own pool.
 */
final class ModelConnector {

	private static final String BOOT_CONNECTOR = "clientHttpConnector";

	private final ConfigurableListableBeanFactory beans;

	private final WebClient.Builder webClient;

	private final ToolcallModelProperties.Http http;

	ModelConnector(ConfigurableListableBeanFactory beans, WebClient.Builder webClient,
			ToolcallModelProperties.Http http) {
		this.beans = beans;
		this.webClient = webClient;
		this.http = http;
	}

	ClientHttpConnector create(HttpClient pooled) {
		// The builder has no getter for it.
		DirectFieldAccessor fields = new DirectFieldAccessor(this.webClient);
		if (fields.isReadableProperty("connector")
				&& fields.getPropertyValue("connector") instanceof ClientHttpConnector own && !isBoots(own)) {
			return own;
		}
		ClientHttpConnectorBuilder<?> builder = this.beans.getBeanProvider(ClientHttpConnectorBuilder.class)
			.getIfUnique(ClientHttpConnectorBuilder::reactor);
		HttpClientSettings settings = this.beans.getBeanProvider(HttpClientSettings.class)
			.getIfUnique(HttpClientSettings::defaults)
			.withTimeouts(this.http.getConnectTimeout(), this.http.getReadTimeout())
			.withRedirects(HttpRedirects.DONT_FOLLOW);
		if (builder instanceof ReactorClientHttpConnectorBuilder reactor) {
			// The model keeps that limit itself, at less cost
			// than a handler for each request.
			settings = settings.withReadTimeout(null);
			builder = keepingProxy(reactor).withHttpClientFactory(() -> pooled);
		}
		else if (builder instanceof JdkClientHttpConnectorBuilder jdk) {
			// Its offer to upgrade to HTTP/2 hangs some local servers.
			builder = jdk
				.withHttpClientCustomizer((client) -> client.version(java.net.http.HttpClient.Version.HTTP_1_1));
		}
		return builder.build(settings);
	}

	// The model's client has the JVM's proxy for its own URL. Newer versions of Boot
	// lay https.proxyHost over that, whatever the URL.
	private static ReactorClientHttpConnectorBuilder keepingProxy(ReactorClientHttpConnectorBuilder builder) {
		boolean overrides = System.getProperty("https.proxyHost") != null
				&& ClassUtils.hasMethod(builder.getClass(), "withHttpClientDefaults", UnaryOperator.class);
		return overrides ? builder.withHttpClientDefaults((client) -> client.compress(true)) : builder;
	}

	private boolean isBoots(ClientHttpConnector connector) {
		return this.beans.containsBeanDefinition(BOOT_CONNECTOR)
				&& String.valueOf(this.beans.getBeanDefinition(BOOT_CONNECTOR).getFactoryBeanName())
					.startsWith("org.springframework.boot.")
				&& connector.equals(this.beans.getBean(BOOT_CONNECTOR));
	}

}
