package dev.toolcall.schema;

import java.util.List;
import java.util.Optional;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.toolcall.support.Apps;
import dev.toolcall.test.ScriptedModel;
import dev.toolcall.tool.Tool;
import dev.toolcall.tool.ToolDefinitionException;
import dev.toolcall.tool.ToolParam;
import dev.toolcall.tool.ToolRegistry;
import jakarta.validation.constraints.Email;
import org.junit.jupiter.api.Test;

import org.springframework.validation.beanvalidation.LocalValidatorFactoryBean;

import static dev.toolcall.schema.Fixture.json;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;

class DeclarationTests {

	private final Fixture tools = Fixture.of(new Tools());

	@Test
	void anEmptyTextIsADefault() {
		assertThat(this.tools.schema("note").at("/properties/text/default")).isEqualTo(json("''"));
		assertThat(this.tools.call("note", "{}")).isEqualTo("[]");
	}

	@Test
	void aDefaultOrAnAllowedValueMayNameAnEnumsConstant() {
		assertThat(this.tools.schema("ship").at("/properties/speed"))
			.isEqualTo(json("{'type': 'string', 'enum': ['next-day', 'by-sea'], 'default': 'by-sea'}"));
		assertThat(this.tools.call("ship", "{}")).isEqualTo(List.of(Speed.SLOW, Speed.FAST));
	}

	@Test
	void anOverridingMethodMayAddConstraints() {
		assertMailIsChecked(this.tools);
		Apps.with(ScriptedModel.create())
			.withBean(LocalValidatorFactoryBean.class)
			.withBean(Tools.class)
			.run((context) -> assertMailIsChecked(new Fixture(context.getBean(ToolRegistry.class))));
	}

	@Test
	void anOverloadThatCannotBeRenamedIsRefusedWithAWayOut() {
		assertThatExceptionOfType(ToolDefinitionException.class)
			.isThrownBy(() -> ToolRegistry.create().registerPublicMethods(new Overloaded()))
			.withMessageContainingAll("find", "overloaded", "ToolFunction.builder");
	}

	private static void assertMailIsChecked(Fixture tools) {
		assertThat(tools.call("send", "{'to': 'a@b.no'}")).isEqualTo("a@b.no");
		tools.refusal("send", "{'to': 'nobody'}").contains("to: ");
	}

	enum Speed {

		@JsonProperty("next-day")
		FAST,

		@JsonProperty("by-sea")
		SLOW,

		NEVER

	}

	static class Overloaded {

		public void find(int id) {
		}

		public void find(String name) {
		}

	}

	interface Mailer {

		String send(String to);

	}

	static class Tools implements Mailer {

		@Tool("Send")
		@Override
		public String send(@Email String to) {
			return to;
		}

		public String note(@ToolParam(defaultValue = "") String text) {
			return "[" + text + "]";
		}

		public List<Speed> ship(@ToolParam(allowed = { "FAST", "by-sea" }, defaultValue = "SLOW") Speed speed,
				@ToolParam(defaultValue = "FAST") Optional<Speed> back) {
			return List.of(speed, back.orElseThrow());
		}

	}

}
