package dev.toolcall.discovery;

import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

import com.fasterxml.jackson.annotation.JsonSubTypes;
import com.fasterxml.jackson.annotation.JsonTypeInfo;
import dev.toolcall.chat.ChatEvent;
import dev.toolcall.chat.ChatResult;
import dev.toolcall.conversation.PendingCall;
import dev.toolcall.model.Message;
import dev.toolcall.model.ToolCall;
import dev.toolcall.model.Usage;
import dev.toolcall.tool.Tool;
import dev.toolcall.tool.ToolError;
import dev.toolcall.tool.ToolResult;
import jakarta.validation.Constraint;
import jakarta.validation.ConstraintValidator;
import jakarta.validation.ConstraintValidatorContext;
import jakarta.validation.Payload;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import reactor.core.publisher.Mono;

import org.springframework.aot.generate.GenerationContext;
import org.springframework.aot.hint.MemberCategory;
import org.springframework.aot.hint.RuntimeHints;
import org.springframework.aot.hint.RuntimeHintsRegistrar;
import org.springframework.beans.factory.aot.AotServices;
import org.springframework.beans.factory.aot.BeanFactoryInitializationAotProcessor;
import org.springframework.beans.factory.support.DefaultListableBeanFactory;
import org.springframework.beans.factory.support.RootBeanDefinition;
import org.springframework.core.io.Resource;
import org.springframework.core.io.support.PathMatchingResourcePatternResolver;

import static org.assertj.core.api.Assertions.assertThat;
import static org.mockito.BDDMockito.given;
import static org.mockito.Mockito.mock;
import static org.springframework.aot.hint.predicate.RuntimeHintsPredicates.reflection;
import static org.springframework.aot.hint.predicate.RuntimeHintsPredicates.resource;

class RuntimeHintsTests {

	private static final RuntimeHints hints = new RuntimeHints();

	@BeforeAll
	static void processAheadOfTime() {
		DefaultListableBeanFactory beans = new DefaultListableBeanFactory();
		beans.registerBeanDefinition("orders", new RootBeanDefinition(Orders.class));
		// Its one implementation has another constructor in each Spring release.
		GenerationContext generation = mock();
		given(generation.getRuntimeHints()).willReturn(hints);
		AotServices.factories()
			.load(BeanFactoryInitializationAotProcessor.class)
			.stream()
			.filter(ToolAotProcessor.class::isInstance)
			.forEach((processor) -> processor.processAheadOfTime(beans).applyTo(generation, mock()));
		AotServices.factories()
			.load(RuntimeHintsRegistrar.class)
			.forEach((registrar) -> registrar.registerHints(hints, RuntimeHintsTests.class.getClassLoader()));
	}

	@Test
	void toolMethodsCanBeCalledAndNoOthers() {
		assertThat(reflection().onMethodInvocation(Orders.class, "place")).accepts(hints);
		assertThat(reflection().onMethodInvocation(Repository.class, "save")).accepts(hints);
		assertThat(reflection().onMethodInvocation(Orders.class, "audit")).rejects(hints);
		assertThat(reflection().onType(Secret.class)).rejects(hints);
	}

	@Test
	void argumentsAndResultsCanBeBoundAtAnyDepth() {
		Stream.of(Order.class, Line.class, Card.class, Cash.class, Receipt.class, Stamp.class, Parcel.class, Note.class)
			.forEach((type) -> assertThat(
					reflection().onType(type).withMemberCategory(MemberCategory.INVOKE_DECLARED_CONSTRUCTORS))
				.as(type.getSimpleName())
				.accepts(hints));
		assertThat(reflection().onMethodInvocation(Card.class, "number")).accepts(hints);
		assertThat(reflection().onFieldAccess(Receipt.class, "stamps")).accepts(hints);
	}

	@Test
	void customValidatorsCanBeCreated() {
		assertThat(reflection().onType(Luhn.class).withMemberCategory(MemberCategory.INVOKE_DECLARED_CONSTRUCTORS))
			.accepts(hints);
	}

	@Test
	void eventsAndMessagesCanBeWritten() {
		Map.of(ChatEvent.class, "type", ChatEvent.TextDelta.class, "text", ChatResult.class, "status", ToolResult.class,
				"content", ToolError.class, "message", PendingCall.class, "id", Usage.class, "inputTokens",
				Message.class, "role", ToolCall.class, "arguments")
			.forEach((type, method) -> assertThat(reflection().onMethodInvocation(type, method)).as(type + "." + method)
				.accepts(hints));
	}

	@Test
	void recordedJavadocAndEveryScriptCanBeRead() throws Exception {
		String javadoc = "META-INF/toolcall/javadoc/" + Orders.class.getName() + ".properties";
		assertThat(getClass().getClassLoader().getResource(javadoc)).isNotNull();
		assertThat(resource().forResource(javadoc)).accepts(hints);
		assertThat(new PathMatchingResourcePatternResolver().getResources("file:src/main/resources/**/*.sql"))
			.isNotEmpty()
			.extracting(Resource::getFilename)
			.allMatch((name) -> resource().forResource("dev/toolcall/conversation/" + name).test(hints));
	}

	static class Repository<T> {

		@Tool("Save")
		void save(T item) {
		}

	}

	static class Orders extends Repository<Note> {

		/** Place an order. */
		@Tool
		Mono<List<Receipt>> place(Order order) {
			return Mono.empty();
		}

		void audit(Secret secret) {
		}

	}

	record Order(Map<String, Line[]> lines, Payment payment, Delivery delivery, List<Order> earlier) {
	}

	record Line(String item) {
	}

	sealed interface Payment {

	}

	record Card(@CardNumber String number) implements Payment {
	}

	record Cash() implements Payment {
	}

	@JsonTypeInfo(use = JsonTypeInfo.Id.SIMPLE_NAME)
	@JsonSubTypes(@JsonSubTypes.Type(Parcel.class))
	interface Delivery {

	}

	record Parcel(int grams) implements Delivery {
	}

	static class Receipt {

		public List<Stamp> stamps;

	}

	record Stamp(String text) {
	}

	record Note(String text) {
	}

	record Secret(String text) {
	}

	@Retention(RetentionPolicy.RUNTIME)
	@Constraint(validatedBy = Luhn.class)
	@interface CardNumber {

		String message() default "is no card number";

		Class<?>[] groups() default {};

		Class<? extends Payload>[] payload() default {};

	}

	static class Luhn implements ConstraintValidator<CardNumber, String> {

		@Override
		public boolean isValid(String value, ConstraintValidatorContext context) {
			return value.matches("\\d+");
		}

	}

}
