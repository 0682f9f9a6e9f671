package dev.toolcall.sample.web;

import java.time.Duration;

import dev.toolcall.sample.ScriptedModelConfiguration;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.NullSource;
import org.junit.jupiter.params.provider.ValueSource;

import org.springframework.boot.test.context.SpringBootTest;
import org.springframework.boot.test.context.SpringBootTest.WebEnvironment;
import org.springframework.boot.test.web.server.LocalServerPort;
import org.springframework.context.annotation.Import;
import org.springframework.http.HttpHeaders;
import org.springframework.http.MediaType;
import org.springframework.test.context.ActiveProfiles;
import org.springframework.test.web.reactive.server.WebTestClient;

import static org.assertj.core.api.Assertions.assertThat;

@SpringBootTest(webEnvironment = WebEnvironment.RANDOM_PORT, properties = "toolcall.base-url=http://127.0.0.1:1")
@ActiveProfiles("web")
@Import(ScriptedModelConfiguration.class)
class OwnPageOnlyFilterTests {

	private String host;

	private WebTestClient client;

	@BeforeEach
	void connect(@LocalServerPort int port) {
		this.host = "127.0.0.1:" + port;
		this.client = WebTestClient.bindToServer()
			.baseUrl("http://" + this.host)
			.responseTimeout(Duration.ofSeconds(30))
			.build();
	}

	@Test
	void ownPageMayPostAnApproval() {
		approve(this.host, "http://" + this.host).expectBody().jsonPath("$.detail").isEqualTo("No such review waits.");
	}

	@ParameterizedTest
	@NullSource
	@ValueSource(strings = { "https://other.example", "http://127.0.0.1:1", "null" })
	void otherOriginMayNot(String origin) {
		approve(this.host, origin).expectStatus().isForbidden();
	}

	@ParameterizedTest
	@ValueSource(strings = { "other.example", "localhost.other.example" })
	void otherNameForThisMachineMayNeitherPostNorRead(String name) {
		approve(name, "http://" + name).expectStatus().isForbidden();
		this.client.get().uri("/api/about").header(HttpHeaders.HOST, name).exchange().expectStatus().isForbidden();
	}

	@Test
	void pageLoadsNothingFromElsewhereAndCannotBeFramed() {
		this.client.get()
			.uri("/")
			.exchange()
			.expectStatus()
			.isOk()
			.expectHeader()
			.value("Content-Security-Policy",
					(policy) -> assertThat(policy).contains("default-src 'none'", "frame-ancestors 'none'"));
	}

	@Test
	void mcpClientMayCallTheToolsAndAnotherSiteMayNot() {
		findMachineOverMcp(null).expectBody().jsonPath("$.result.structuredContent.id").isEqualTo("P-101");
		findMachineOverMcp("https://other.example").expectStatus().isForbidden();
	}

	private WebTestClient.ResponseSpec findMachineOverMcp(String origin) {
		return this.client.post()
			.uri("/mcp")
			.headers((headers) -> headers.setOrigin(origin))
			.contentType(MediaType.APPLICATION_JSON)
			.bodyValue("""
					{"jsonrpc": "2.0", "id": 1, "method": "tools/call",
					 "params": {"name": "findMachine", "arguments": {"machineId": "P-101"}}}""")
			.exchange();
	}

	private WebTestClient.ResponseSpec approve(String host, String origin) {
		return this.client.post()
			.uri("/api/reviews/some-id/approve")
			.header(HttpHeaders.HOST, host)
			.headers((headers) -> headers.setOrigin(origin))
			.exchange();
	}

}
