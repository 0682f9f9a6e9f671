package dev.toolcall.chat;

import dev.toolcall.chat.ChatException.Reason;
import dev.toolcall.support.View;
import dev.toolcall.test.ScriptedModel;
import dev.toolcall.tool.ToolError;
import dev.toolcall.tool.ToolFunction;
import dev.toolcall.tool.ToolRegistry;
import org.junit.jupiter.api.Test;
import reactor.core.publisher.Mono;

import org.springframework.transaction.NoTransactionException;
import org.springframework.transaction.TransactionDefinition;
import org.springframework.transaction.reactive.AbstractReactiveTransactionManager;
import org.springframework.transaction.reactive.GenericReactiveTransaction;
import org.springframework.transaction.reactive.TransactionSynchronizationManager;
import org.springframework.transaction.reactive.TransactionalOperator;

import static dev.toolcall.support.Failures.failsWith;
import static org.assertj.core.api.Assertions.assertThat;

class CallerIsolationTests {

	private final ScriptedModel model = ScriptedModel.create();

	private final ChatOrchestrator chat = ChatOrchestrator.builder(this.model, ToolRegistry.create()).build();

	@Test
	void reactiveToolRunsOutsideTheCallersTransaction() {
		ToolFunction probe = ToolFunction.builder("probe").handler((arguments, context) -> inTransaction()).build();
		this.model.callTool("probe", "{}").answer("Done");
		Mono<Boolean> caller = this.chat.request().withTools(probe).user("Go").callAsync().then(inTransaction());
		assertThat(TransactionalOperator.create(new Transactions()).transactional(caller).block(View.PATIENCE))
			.isTrue();
		assertThat(this.model.toolResults()).containsExactly("false");
	}

	@Test
	void interruptedCallTellsWhatHadRun() {
		Thread caller = Thread.currentThread();
		ToolFunction pay = ToolFunction.builder("pay").handler((arguments, context) -> "paid").build();
		ToolFunction hang = ToolFunction.builder("hang").handler((arguments, context) -> {
			caller.interrupt();
			return Mono.never();
		}).build();
		this.model.callTool("pay", "{}").callTool("hang", "{}");
		ChatException failure = failsWith(Reason.CANCELLED, this.chat.request().withTools(pay, hang).user("Go")::call);
		assertThat(Thread.interrupted()).isTrue();
		assertThat(failure.partialResult().toolResults()).satisfiesExactly(
				(result) -> assertThat(result.value()).isEqualTo("paid"),
				(result) -> assertThat(result.error().type()).isEqualTo(ToolError.Type.OUTCOME_UNKNOWN));
		assertThat(failure.partialResult().messages()).hasSize(5);
	}

	private static Mono<Boolean> inTransaction() {
		return TransactionSynchronizationManager.forCurrentTransaction()
			.map(TransactionSynchronizationManager::isActualTransactionActive)
			.onErrorReturn(NoTransactionException.class, false);
	}

	private static final class Transactions extends AbstractReactiveTransactionManager {

		@Override
		protected Object doGetTransaction(TransactionSynchronizationManager manager) {
			return new Object();
		}

		@Override
		protected Mono<Void> doBegin(TransactionSynchronizationManager manager, Object transaction,
				TransactionDefinition definition) {
			return Mono.empty();
		}

		@Override
		protected Mono<Void> doCommit(TransactionSynchronizationManager manager, GenericReactiveTransaction status) {
			return Mono.empty();
		}

		@Override
		protected Mono<Void> doRollback(TransactionSynchronizationManager manager, GenericReactiveTransaction status) {
			return Mono.empty();
		}

	}

}
