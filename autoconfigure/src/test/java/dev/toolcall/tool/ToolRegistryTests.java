package dev.toolcall.tool;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import java.util.zip.Adler32;

import dev.toolcall.model.ToolDefinition;
import org.junit.jupiter.api.Test;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.tuple;

class ToolRegistryTests {

	private final ToolRegistry registry = ToolRegistry.create();

	private final Orders orders = new Orders();

	@Test
	void annotatedMethodsAreListedByNameWithTheirState() {
		this.registry.registerAnnotated(this.orders);
		assertThat(names()).containsExactly("place_order", "refund");
		assertThat(this.registry.status())
			.extracting(ToolStatus::name, ToolStatus::enabled, ToolStatus::group, ToolStatus::source)
			.containsExactly(tuple("archive", false, "orders", "ToolRegistryTests.Orders.archive"),
					tuple("place_order", true, "orders", "ToolRegistryTests.Orders.place"),
					tuple("refund", true, "orders", "ToolRegistryTests.Orders.refund"));
	}

	@Test
	void invokeRunsOnlyWhatPassesEveryCheck() {
		this.registry.registerAnnotated(this.orders);
		assertThat(failure("missing", "{}")).isEqualTo(ToolError.Type.FUNCTION_NOT_FOUND);
		assertThat(failure("archive", "{}")).isEqualTo(ToolError.Type.FUNCTION_NOT_FOUND);
		assertThat(failure("place_order", "{\"count\": 1")).isEqualTo(ToolError.Type.INVALID_JSON);
		assertThat(failure("place_order", "{\"count\": 1.5}")).isEqualTo(ToolError.Type.VALIDATION_ERROR);
		assertThat(failure("refund", "{}")).isEqualTo(ToolError.Type.PERMISSION_DENIED);
		assertThat(this.orders.calls).isEmpty();
		assertThat(this.registry.invoke("place_order", "{\"count\": 2}").value()).isEqualTo(2);
		assertThat(this.orders.calls).containsExactly("place");
	}

	@Test
	void toolsAreSwitchedAndRemoved() {
		this.registry.registerAnnotated(this.orders);
		this.registry.setEnabled("archive", true);
		this.registry.setEnabled("refund", false);
		assertThat(this.registry.remove("place_order")).isTrue();
		assertThat(this.registry.remove("place_order")).isFalse();
		assertThat(names()).containsExactly("archive");
		assertThat(this.registry.invoke("archive", "").success()).isTrue();
		assertThatIllegalArgumentException().isThrownBy(() -> this.registry.setEnabled("place_order", true))
			.withMessageContaining("place_order");
	}

	@Test
	void aToolThatIsRegisteredAgainForgetsItsSwitch() {
		this.registry.register(constant("a"));
		this.registry.setEnabled("a", false);
		this.registry.remove("a");
		this.registry.register(constant("a"));
		assertThat(names()).containsExactly("a");
	}

	@Test
	void aTakenNameRefusesTheWholeObjectAndNamesBothSources() {
		this.registry.register(constant("refund"));
		assertThatExceptionOfType(ToolDefinitionException.class)
			.isThrownBy(() -> this.registry.registerAnnotated(this.orders))
			.withMessageContainingAll("Orders.refund", "ToolFunction.builder");
		assertThat(this.registry.status()).hasSize(1);
	}

	@Test
	void anObjectWithNoToolsIsRefused() {
		assertThatExceptionOfType(ToolDefinitionException.class)
			.isThrownBy(() -> this.registry.registerAnnotated(new Calculator()))
			.withMessageContaining("registerPublicMethods");
	}

	@Test
	void publicMethodsAreRegisteredAllOrByName() {
		this.registry.registerPublicMethods(new Calculator(), "add");
		assertThat(names()).containsExactly("add");
		assertThat(this.registry.invoke("add", "{\"a\": 1, \"b\": 2}").value()).isEqualTo(3);
		this.registry.remove("add");
		this.registry.registerPublicMethods(new Calculator());
		assertThat(names()).containsExactly("add", "negate");
		assertThatExceptionOfType(ToolDefinitionException.class)
			.isThrownBy(() -> this.registry.registerPublicMethods(new Calculator(), "hidden"))
			.withMessageContainingAll("hidden", "[add, negate]");
	}

	@Test
	void aClassCompiledWithoutParameterNamesIsRefusedWithTheWayOut() {
		assertThatExceptionOfType(ToolDefinitionException.class)
			.isThrownBy(() -> this.registry.registerPublicMethods(new Adler32(), "update"))
			.withMessageContaining("Compile with -parameters");
	}

	@Test
	void aCallThatHasStartedOutlivesItsToolsRemoval() throws Exception {
		CountDownLatch started = new CountDownLatch(1);
		CompletableFuture<String> answer = new CompletableFuture<>();
		this.registry.register(ToolFunction.builder("slow").handler((arguments, context) -> {
			started.countDown();
			return answer.get();
		}).build());
		CompletableFuture<ToolResult> result = CompletableFuture.supplyAsync(() -> this.registry.invoke("slow", ""));
		assertThat(started.await(10, TimeUnit.SECONDS)).isTrue();
		this.registry.remove("slow");
		answer.complete("done");
		assertThat(result.get(10, TimeUnit.SECONDS).value()).isEqualTo("done");
	}

	@Test
	void eachThreadSeesItsOwnChangesWhileOthersMakeTheirs() throws Exception {
		this.registry.registerPublicMethods(new Calculator(), "add");
		List<Callable<Void>> workers = IntStream.range(0, 4).<Callable<Void>>mapToObj((worker) -> () -> {
			for (int i = 0; i < 100; i++) {
				String name = "tool_" + worker + "_" + i;
				this.registry.register(constant(name));
				assertThat(this.registry.invoke(name, "").value()).isEqualTo(name);
				this.registry.setEnabled(name, false);
				assertThat(names()).isSorted().contains("add").doesNotContain(name);
				assertThat(this.registry.invoke("add", "{\"a\": " + i + ", \"b\": " + worker + "}").value())
					.isEqualTo(i + worker);
				assertThat(this.registry.remove(name)).isTrue();
			}
			return null;
		}).toList();
		ExecutorService threads = Executors.newFixedThreadPool(workers.size());
		try {
			for (Future<Void> worker : threads.invokeAll(workers)) {
				worker.get();
			}
		}
		finally {
			threads.shutdownNow();
		}
		assertThat(this.registry.status()).extracting(ToolStatus::name).containsExactly("add");
	}

	private ToolError.Type failure(String name, String arguments) {
		return this.registry.invoke(name, arguments).error().type();
	}

	private List<String> names() {
		return this.registry.definitions().stream().map(ToolDefinition::name).toList();
	}

	private static ToolFunction constant(String name) {
		return ToolFunction.builder(name).handler((arguments, context) -> name).build();
	}

	@ToolGroup(name = "orders")
	static class Orders {

		final List<String> calls = new ArrayList<>();

		@Tool(approval = true)
		void refund() {
			this.calls.add("refund");
		}

		@Tool(name = "place_order")
		int place(int count) {
			this.calls.add("place");
			return count;
		}

		@Tool(enabled = false)
		void archive() {
			this.calls.add("archive");
		}

	}

	static class Calculator {

		public static Calculator create() {
			return new Calculator();
		}

		public int add(int a, int b) {
			return a + b;
		}

		public int negate(int a) {
			return -a;
		}

		void hidden() {
		}

		@Override
		public String toString() {
			return "a calculator";
		}

	}

}
