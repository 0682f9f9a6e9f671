package dev.toolcall.mcp.server;

import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

import javax.crypto.SecretKey;
import javax.crypto.spec.SecretKeySpec;

import com.nimbusds.jose.JOSEException;
import com.nimbusds.jose.JWSAlgorithm;
import com.nimbusds.jose.JWSHeader;
import com.nimbusds.jose.crypto.MACSigner;
import com.nimbusds.jwt.JWTClaimsSet;
import com.nimbusds.jwt.SignedJWT;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

import org.springframework.boot.WebApplicationType;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.boot.reactor.netty.NettyReactiveWebServerFactory;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.security.config.annotation.method.configuration.EnableMethodSecurity;
import org.springframework.security.config.annotation.web.builders.HttpSecurity;
import org.springframework.security.config.annotation.web.configuration.EnableWebSecurity;
import org.springframework.security.config.annotation.web.reactive.EnableWebFluxSecurity;
import org.springframework.security.config.web.server.ServerHttpSecurity;
import org.springframework.security.oauth2.core.OAuth2TokenValidator;
import org.springframework.security.oauth2.jwt.Jwt;
import org.springframework.security.oauth2.jwt.JwtAudienceValidator;
import org.springframework.security.oauth2.jwt.JwtValidators;
import org.springframework.security.oauth2.jwt.NimbusJwtDecoder;
import org.springframework.security.oauth2.jwt.NimbusReactiveJwtDecoder;
import org.springframework.security.web.SecurityFilterChain;
import org.springframework.security.web.server.SecurityWebFilterChain;
import org.springframework.web.reactive.function.server.RouterFunction;
import org.springframework.web.reactive.function.server.RouterFunctions;
import org.springframework.web.reactive.function.server.ServerResponse;

/**
 * Two nodes of one application, one on each stack, with one database. Both are JWT
 * resource servers, set up as the manual says.
 */
enum ShopNode {

	MVC(WebApplicationType.SERVLET, OnMvc.class), WEBFLUX(WebApplicationType.REACTIVE, OnWebFlux.class);

	static final String RESOURCE = "https://shop.example.com/mcp";

	static final String ISSUER = "https://login.example.com";

	static final HttpClient HTTP = HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();

	private static final SecretKey KEY = new SecretKeySpec(new byte[32], "HmacSHA256");

	private static final Map<ShopNode, ConfigurableApplicationContext> running = new ConcurrentHashMap<>();

	private final WebApplicationType type;

	private final Class<?> configuration;

	ShopNode(WebApplicationType type, Class<?> configuration) {
		this.type = type;
		this.configuration = configuration;
	}

	ConfigurableApplicationContext context() {
		return running.computeIfAbsent(this,
				(node) -> new SpringApplicationBuilder(this.configuration, Shop.class, Shop.Depot.class).web(this.type)
					.properties("server.address=127.0.0.1", "server.port=0", "spring.main.banner-mode=off",
							"server.shutdown=immediate", "spring.datasource.url=jdbc:h2:mem:mcp",
							"toolcall.conversations.store=jdbc", "toolcall.conversations.lease=1s",
							"toolcall.base-url=http://127.0.0.1:9", "toolcall.model=unused",
							"toolcall.tools.max-result-size=1KB", "toolcall.mcp.serve.tools=shop,depot,quote",
							"toolcall.mcp.serve.max-request-size=100KB",
							"toolcall.mcp.serve.allowed-origins=https://desk.example.com")
					.run());
	}

	static void stopAll() {
		running.values().forEach(ConfigurableApplicationContext::close);
		running.clear();
	}

	ShopNode other() {
		return (this == MVC) ? WEBFLUX : MVC;
	}

	URI url() {
		return URI.create("http://127.0.0.1:" + context().getEnvironment().getProperty("local.server.port") + "/mcp");
	}

	/** Return a token, in which only "ann" has the scope "admin". */
	static String token(String user, String audience) {
		try {
			SignedJWT jwt = new SignedJWT(new JWSHeader(JWSAlgorithm.HS256),
					new JWTClaimsSet.Builder().subject(user)
						.audience(audience)
						.claim("scope", user.equals("ann") ? "admin" : "user")
						.build());
			jwt.sign(new MACSigner(KEY));
			return "Bearer " + jwt.serialize();
		}
		catch (JOSEException ex) {
			throw new IllegalStateException(ex);
		}
	}

	/** Begin a request of the earlier revisions. */
	HttpRequest.Builder post(String user, String body) {
		return HttpRequest.newBuilder(url())
			.POST(HttpRequest.BodyPublishers.ofString(body.replace('\'', '"')))
			.header("Authorization", token(user, RESOURCE))
			.header("Content-Type", "application/json")
			.header("Accept", "application/json, text/event-stream");
	}

	/** Begin a stateless call, from a client that can be asked. */
	HttpRequest.Builder call(String user, String tool, String arguments, String more) {
		return call(user, tool, arguments, more, "{}");
	}

	HttpRequest.Builder call(String user, String tool, String arguments, String more, String elicitation) {
		return post(user,
				"{'jsonrpc':'2.0','id':1,'method':'tools/call','params':{'_meta':{"
						+ "'io.modelcontextprotocol/protocolVersion':'2026-07-28',"
						+ "'io.modelcontextprotocol/clientCapabilities':{'elicitation':" + elicitation + "}},'name':'"
						+ tool + "','arguments':" + arguments + more + "}}")
			.header("MCP-Protocol-Version", "2026-07-28")
			.header("Mcp-Method", "tools/call")
			.header("Mcp-Name", tool);
	}

	static HttpResponse<String> send(HttpRequest.Builder request) {
		return HTTP.sendAsync(request.build(), HttpResponse.BodyHandlers.ofString()).join();
	}

	/** Return the JSON-RPC response, whether it came whole or in a stream. */
	static JsonNode answer(HttpRequest.Builder request) {
		return JsonMapper.shared().readTree(send(request).body().replaceAll("(?m)^(data)?:", ""));
	}

	private static OAuth2TokenValidator<Jwt> audience() {
		return JwtValidators.createDefaultWithValidators(new JwtAudienceValidator(RESOURCE));
	}

	@EnableAutoConfiguration
	@EnableWebSecurity
	@EnableMethodSecurity
	static class OnMvc {

		@Bean
		SecurityFilterChain chain(HttpSecurity http) {
			NimbusJwtDecoder decoder = NimbusJwtDecoder.withSecretKey(KEY).build();
			decoder.setJwtValidator(audience());
			return http.authorizeHttpRequests((requests) -> requests.anyRequest().authenticated())
				.csrf((csrf) -> csrf.ignoringRequestMatchers("/mcp"))
				.oauth2ResourceServer((server) -> server.jwt((jwt) -> jwt.decoder(decoder))
					.protectedResourceMetadata((metadata) -> metadata.protectedResourceMetadataCustomizer(
							(it) -> it.resource(RESOURCE).authorizationServer(ISSUER))))
				.build();
		}

	}

	@EnableAutoConfiguration
	@EnableWebFluxSecurity
	@EnableMethodSecurity
	static class OnWebFlux {

		@Bean
		NettyReactiveWebServerFactory netty() {
			return new NettyReactiveWebServerFactory();
		}

		@Bean
		SecurityWebFilterChain chain(ServerHttpSecurity http) {
			NimbusReactiveJwtDecoder decoder = NimbusReactiveJwtDecoder.withSecretKey(KEY).build();
			decoder.setJwtValidator(audience());
			return http.csrf(ServerHttpSecurity.CsrfSpec::disable)
				.authorizeExchange((exchanges) -> exchanges.pathMatchers("/.well-known/**")
					.permitAll()
					.anyExchange()
					.authenticated())
				.oauth2ResourceServer((server) -> server.jwt((jwt) -> jwt.jwtDecoder(decoder)))
				.build();
		}

		@Bean
		RouterFunction<ServerResponse> metadata() {
			return RouterFunctions.route()
				.GET("/.well-known/oauth-protected-resource/**",
						(request) -> ServerResponse.ok()
							.bodyValue(Map.of("resource", RESOURCE, "authorization_servers", List.of(ISSUER))))
				.build();
		}

	}

}
