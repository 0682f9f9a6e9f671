package dev.toolcall.test;

import java.lang.reflect.Method;
import java.util.List;
import java.util.Map;

import dev.toolcall.model.ChatModel;
import dev.toolcall.model.ModelEvent;
import dev.toolcall.model.ModelRequest;
import dev.toolcall.model.ToolChoice;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

import org.springframework.context.annotation.Bean;
import org.springframework.test.context.ContextConfiguration;
import org.springframework.test.context.TestContextManager;
import org.springframework.util.ReflectionUtils;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;

/**
 * Drives Spring's test framework as JUnit does, to see how a test would end.
 */
class ScriptedModelListenerTests {

	private final TestContextManager spring = new TestContextManager(UsersTest.class);

	private final ScriptedModel model = (ScriptedModel) this.spring.getTestContext()
		.getApplicationContext()
		.getBean(ChatModel.class);

	@AfterEach
	void closeContext() {
		this.spring.getTestContext().markApplicationContextDirty(null);
	}

	@Test
	void stepsLeftOverFailTheTestThatAddedThemAndNoOther() throws Exception {
		assertThatExceptionOfType(AssertionError.class).isThrownBy(() -> test(null, () -> {
			this.model.answer("Used").callTool("refund", "{}");
			ask();
		})).withMessageContainingAll("left over after 1 request", "call [refund]", "reset()");
		test(null, () -> {
			assertThat(this.model.requests()).isEmpty();
			this.model.answer("Mine");
			assertThat(ask()).isEqualTo("Mine");
		});
	}

	@Test
	void aTestThatFailedKeepsItsOwnFailure() throws Exception {
		test(new AssertionError("Its own"), () -> this.model.answer("Never reached"));
		this.model.answer("Next");
		assertThat(ask()).isEqualTo("Next");
	}

	@Test
	void aScriptFromOutsideATestLastsFromOneToTheNext() throws Exception {
		this.model.answer("One").answer("Two");
		test(null, () -> assertThat(ask()).isEqualTo("One"));
		test(null, () -> assertThat(ask()).isEqualTo("Two"));
	}

	private void test(Throwable failure, Runnable body) throws Exception {
		UsersTest instance = new UsersTest();
		Method method = ReflectionUtils.findMethod(UsersTest.class, "test");
		this.spring.beforeTestMethod(instance, method);
		body.run();
		this.spring.afterTestMethod(instance, method, failure);
	}

	private String ask() {
		ModelRequest request = new ModelRequest(List.of(), List.of(), ToolChoice.auto(), null, Map.of(), false);
		return ((ModelEvent.Finished) this.model.exchange(request).blockLast()).reply().message().text();
	}

	@ContextConfiguration(classes = Models.class)
	static class UsersTest {

		void test() {
		}

	}

	static class Models {

		@Bean
		ChatModel model() {
			return ScriptedModel.create();
		}

	}

}
