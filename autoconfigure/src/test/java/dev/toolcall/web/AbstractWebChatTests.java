package dev.toolcall.web;

import java.net.http.HttpResponse;
import java.util.UUID;
import java.util.concurrent.CountDownLatch;

import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.EnumSource;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

import static dev.toolcall.web.Warehouse.effects;
import static dev.toolcall.web.Warehouse.model;
import static org.assertj.core.api.Assertions.assertThat;

/**
 * Runs a class's tests on each {@link ChatNode}, with a fresh script and conversation id.
 */
@ParameterizedClass
@EnumSource(ChatNode.class)
@Timeout(60)
abstract class AbstractWebChatTests {

	final String id = UUID.randomUUID().toString();

	@Parameter
	ChatNode node;

	@BeforeAll
	static void start() throws Exception {
		Tab.startNode();
	}

	@AfterAll
	static void stop() {
		Tab.stopNode();
		ChatNode.stopAll();
	}

	@BeforeEach
	void reset() {
		model.reset();
		effects.clear();
		Warehouse.gate = new CountDownLatch(1);
	}

	@AfterEach
	void scriptIsUsedUp() {
		Warehouse.gate.countDown();
		model.verify();
	}

	static void assertProblem(HttpResponse<String> response, int status) {
		assertThat(response.statusCode()).as(response.body()).isEqualTo(status);
		assertThat(response.headers().firstValue("Content-Type")).contains("application/problem+json");
		assertThat(json(response).get("status").asInt()).isEqualTo(status);
	}

	static JsonNode json(HttpResponse<String> response) {
		return JsonMapper.shared().readTree(response.body());
	}

}
