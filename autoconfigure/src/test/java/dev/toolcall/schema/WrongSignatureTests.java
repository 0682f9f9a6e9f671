package dev.toolcall.schema;

import java.io.InputStream;
import java.net.InetAddress;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;

import dev.toolcall.tool.ToolDefinitionException;
import dev.toolcall.tool.ToolParam;
import dev.toolcall.tool.ToolRegistry;
import jakarta.validation.constraints.Email;
import jakarta.validation.constraints.Min;
import jakarta.validation.constraints.NotBlank;
import jakarta.validation.constraints.Size;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import reactor.core.publisher.Mono;

import static org.assertj.core.api.Assertions.assertThatExceptionOfType;

class WrongSignatureTests {

	@ParameterizedTest
	@CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
			stream        | parameter 'value': java.io.InputStream cannot be described
			function      | parameter 'value': java.util.function.Function
			future        | parameter 'value': java.util.concurrent.CompletableFuture
			mono          | parameter 'value': reactor.core.publisher.Mono
			thread        | parameter 'value':
			type          | not safe to read
			host          | not safe to read
			hostKeys      | not safe to read
			objectKeys    | parameter 'value':
			nested        | parameter 'value': property 'task' of Job: java.lang.Runnable
			inner         | Make it static
			uncreatable   | @JsonCreator
			endless       | holds itself without end
			wrongDefault  | the default 'many' does not fit: must be an integer
			lowDefault    | the default '0' does not fit: must be greater than or equal to 1
			nestedDefault | the default 'x' does not fit
			wrongAllowed  | the allowed value 'x' does not fit
			notAllowed    | the default 'c' does not fit
			wrongUnwrap   | cannot be unwrapped
			sameName      | two values are named 'text'
			wrongSize     | @Size does not apply
			blankNumber   | @NotBlank does not apply to a value of type integer
			mailingList   | List<@Email String>
			emptyDefault  | the default '' does not fit
			hiddenFields  | Jackson sees none of its fields
			""")
	void aSignatureThatCannotBeDescribedIsRefusedWithItsCause(String method, String cause) {
		assertThatExceptionOfType(ToolDefinitionException.class)
			.isThrownBy(() -> ToolRegistry.create().registerPublicMethods(new Tools(), method))
			.withMessageContaining("Tool '" + method + "'")
			.withMessageContaining(cause);
	}

	record Job(Runnable task) {
	}

	record Note(String text) {
	}

	record Sized(@ToolParam(defaultValue = "x") int size) {
	}

	record Growing<T>(T value, List<Growing<List<T>>> next) {
	}

	static class Hidden {

		String name;

	}

	class Inner {

		public int size;

	}

	static class Uncreatable {

		Uncreatable(int a, int b) {
		}

		Uncreatable(long a, long b, long c) {
		}

	}

	static class Tools {

		public void stream(InputStream value) {
		}

		public void function(Function<String, String> value) {
		}

		public void future(CompletableFuture<String> value) {
		}

		public void mono(Mono<String> value) {
		}

		public void thread(Thread value) {
		}

		public void type(Class<?> value) {
		}

		public void host(List<InetAddress> value) {
		}

		public void hostKeys(Map<Class<?>, String> value) {
		}

		public void objectKeys(Map<Job, String> value) {
		}

		public void nested(Job value) {
		}

		public void inner(Inner value) {
		}

		public void uncreatable(Uncreatable value) {
		}

		public void endless(Growing<String> value) {
		}

		public void wrongDefault(@ToolParam(defaultValue = "many") int value) {
		}

		public void lowDefault(@ToolParam(defaultValue = "0") @Min(1) int value) {
		}

		public void nestedDefault(List<Sized> value) {
		}

		public void wrongAllowed(@ToolParam(allowed = { "1", "x" }) int value) {
		}

		public void notAllowed(@ToolParam(allowed = { "a", "b" }, defaultValue = "c") String value) {
		}

		public void wrongUnwrap(@ToolParam(unwrap = true) String value) {
		}

		public void sameName(@ToolParam(unwrap = true) Note note, String text) {
		}

		public void wrongSize(@Size(max = 3) int value) {
		}

		public void blankNumber(@NotBlank Long value) {
		}

		public void mailingList(@Email List<String> value) {
		}

		public void emptyDefault(@ToolParam(defaultValue = "") int value) {
		}

		public void hiddenFields(Hidden value) {
		}

	}

}
