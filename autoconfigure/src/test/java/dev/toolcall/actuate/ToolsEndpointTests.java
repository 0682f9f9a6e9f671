package dev.toolcall.actuate;

import dev.toolcall.support.Apps;
import dev.toolcall.test.ScriptedModel;
import dev.toolcall.tool.Tool;
import dev.toolcall.tool.ToolFunction;
import dev.toolcall.tool.ToolGroup;
import dev.toolcall.tool.ToolRegistry;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.boot.jdbc.autoconfigure.DataSourceAutoConfiguration;
import org.springframework.boot.test.context.FilteredClassLoader;
import org.springframework.boot.test.context.SpringBootTest;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.boot.test.web.server.LocalServerPort;
import org.springframework.context.annotation.Bean;
import org.springframework.http.HttpMethod;
import org.springframework.test.annotation.DirtiesContext;
import org.springframework.test.json.JsonCompareMode;
import org.springframework.test.web.servlet.client.RestTestClient;

import static org.assertj.core.api.Assertions.assertThat;

@SpringBootTest(classes = ToolsEndpointTests.App.class, webEnvironment = SpringBootTest.WebEnvironment.RANDOM_PORT,
		properties = { "server.address=127.0.0.1", "management.endpoints.web.exposure.include=tools" })
@DirtiesContext
class ToolsEndpointTests {

	private RestTestClient client;

	@BeforeEach
	void connect(@LocalServerPort int port) {
		this.client = RestTestClient.bindToServer().baseUrl("http://127.0.0.1:" + port + "/actuator").build();
	}

	@Test
	void listsEachToolWithItsSchemaGroupStateAndOrigin() {
		this.client.get().uri("/tools").exchange().expectBody().json("""
				{"tools": [
				  {"name": "refund", "description": "Pay an order back", "group": "orders", "enabled": true,
				   "approval": true, "bean": "orders",
				   "method": "dev.toolcall.actuate.ToolsEndpointTests$Orders.refund",
				   "schema": {"type": "object", "properties": {"id": {"type": "string"}}, "required": ["id"]}},
				  {"name": "wipe", "enabled": false}]}""", JsonCompareMode.LENIENT);
	}

	@Test
	void showsOneToolAsItIsNow(@Autowired ToolRegistry registry) {
		registry.register(ToolFunction.builder("ping").handler((arguments, context) -> "pong").build());
		registry.setEnabled("ping", false);
		this.client.get().uri("/tools/ping").exchange().expectBody().json("""
				{"name": "ping", "enabled": false, "source": "ToolFunction.builder"}""", JsonCompareMode.LENIENT);
		registry.remove("ping");
		this.client.get().uri("/tools/ping").exchange().expectStatus().isNotFound();
	}

	@Test
	void takesNoChanges() {
		for (HttpMethod method : new HttpMethod[] { HttpMethod.POST, HttpMethod.PUT, HttpMethod.DELETE }) {
			this.client.method(method).uri("/tools/refund").exchange().expectStatus().isEqualTo(405);
		}
	}

	@Test
	void existsOnlyWhereBootsRulesExposeIt() {
		ApplicationContextRunner app = Apps.with(ScriptedModel.create());
		app.run((context) -> assertThat(context).doesNotHaveBean(ToolsEndpoint.class));
		ApplicationContextRunner exposed = app.withPropertyValues("management.endpoints.web.exposure.include=*");
		exposed.run((context) -> assertThat(context).hasSingleBean(ToolsEndpoint.class));
		exposed.withPropertyValues("management.endpoint.tools.access=NONE")
			.run((context) -> assertThat(context).doesNotHaveBean(ToolsEndpoint.class));
		exposed.withPropertyValues("toolcall.enabled=false")
			.run((context) -> assertThat(context).doesNotHaveBean(ToolsEndpoint.class));
		exposed.withClassLoader(new FilteredClassLoader("org.springframework.boot.actuate"))
			.run((context) -> assertThat(context).doesNotHaveBean(ToolsEndpoint.class));
	}

	@EnableAutoConfiguration(exclude = DataSourceAutoConfiguration.class)
	static class App {

		@Bean
		ScriptedModel model() {
			return ScriptedModel.create();
		}

		@Bean
		Orders orders() {
			return new Orders();
		}

	}

	@ToolGroup(name = "orders")
	static class Orders {

		@Tool(description = "Pay an order back", approval = true)
		void refund(String id) {
		}

		@Tool(description = "Remove all orders", enabled = false)
		void wipe() {
		}

	}

}
