package dev.toolcall.sample.standin;

import java.util.Map;
import java.util.stream.Stream;

import com.github.tomakehurst.wiremock.WireMockServer;
import com.github.tomakehurst.wiremock.client.WireMock;
import com.github.tomakehurst.wiremock.core.WireMockConfiguration;

import org.springframework.context.ApplicationContextInitializer;
import org.springframework.context.aot.AbstractAotProcessor;
import org.springframework.context.support.GenericApplicationContext;
import org.springframework.core.env.ConfigurableEnvironment;
import org.springframework.core.env.Environment;
import org.springframework.core.env.MapPropertySource;
import org.springframework.util.StringUtils;

/**
 * Where no provider is set, starts a WireMock server on loopback and points
 * {@code toolcall.base-url} at it.
 */
public final class StandIn implements ApplicationContextInitializer<GenericApplicationContext> {

	/** What to tell the user. */
	public static final String NOTICE = """
			No key or base URL is set, so a WireMock stand-in plays the model. It knows only a few questions.
			The HTTP client, the loop, the tools and the database are real. For a real model, see docs/sample.md.""";

	private static final String ACTIVE = "desk.stand-in";

	/** Return whether the stand-in plays the model. */
	public static boolean isActive(Environment environment) {
		return environment.getProperty(ACTIVE, Boolean.class, false);
	}

	@Override
	public void initialize(GenericApplicationContext context) {
		ConfigurableEnvironment environment = context.getEnvironment();
		if (hasProvider(environment) || Boolean.getBoolean(AbstractAotProcessor.AOT_PROCESSING)) {
			return;
		}
		WireMockServer server = new WireMockServer(WireMockConfiguration.options()
			.bindAddress("127.0.0.1")
			.dynamicPort()
			.gzipDisabled(true)
			.disableRequestJournal()
			.templatingEnabled(false)
			.extensions(new ChatCompletions()));
		server.start();
		context.getDefaultListableBeanFactory().registerDisposableBean("standIn", server::stop);
		server.stubFor(WireMock.post("/v1/chat/completions").willReturn(WireMock.ok()));
		environment.getPropertySources()
			.addFirst(new MapPropertySource("standIn",
					Map.of(ACTIVE, true, "toolcall.base-url", "http://127.0.0.1:" + server.port() + "/v1",
							"toolcall.protocol", "chat-completions", "toolcall.model", "stand-in")));
	}

	private static boolean hasProvider(Environment environment) {
		return Stream.of("toolcall.api-key", "toolcall.base-url", "OPENAI_API_KEY")
			.anyMatch((name) -> StringUtils.hasText(environment.getProperty(name)));
	}

}
