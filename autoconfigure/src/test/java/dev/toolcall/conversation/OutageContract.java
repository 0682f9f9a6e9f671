package dev.toolcall.conversation;

import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;

import com.zaxxer.hikari.HikariDataSource;
import dev.toolcall.chat.ChatException.Reason;
import dev.toolcall.chat.ChatOrchestrator;
import dev.toolcall.chat.ChatResult;
import dev.toolcall.model.Message;
import dev.toolcall.support.Databases;
import dev.toolcall.support.View;
import org.aopalliance.intercept.MethodInterceptor;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

import org.springframework.aop.framework.ProxyFactory;
import org.springframework.jdbc.datasource.DelegatingDataSource;
import org.springframework.jdbc.datasource.SingleConnectionDataSource;

import static dev.toolcall.support.Failures.failsWith;
import static org.assertj.core.api.Assertions.assertThat;

/**
 * What a run does when its database is busy, locked or out of reach.
 */
abstract class OutageContract extends ContractSupport {

	private final AtomicInteger refusals = new AtomicInteger();

	private HikariDataSource pool;

	/** The URL of a database that has the tables. */
	abstract String url();

	/** A statement after which nobody else can write to a conversation. */
	abstract String lock();

	@BeforeEach
	void connect() {
		this.pool = Databases.pool(url());
		this.pool.setMaximumPoolSize(1);
		this.pool.setConnectionTimeout(250);
		// The first connection is then made at once, however long that takes.
		this.pool.setMinimumIdle(1);
	}

	@AfterEach
	void disconnect() {
		this.pool.close();
	}

	@Override
	ConversationStore store() {
		return new JdbcConversationStore(new DelegatingDataSource(this.pool) {
			@Override
			public Connection getConnection() throws SQLException {
				try {
					return super.getConnection();
				}
				catch (SQLException ex) {
					OutageContract.this.refusals.incrementAndGet();
					throw ex;
				}
			}
		});
	}

	@Test
	void resultOutlivesABusyPool() {
		this.model.callTool("ship", "{}").answer("Shipped");
		node((chat) -> {
			CompletableFuture<ChatResult> run = say(chat, "Go").callAsync().toFuture();
			this.desk.gate.awaitEntry();
			try (Connection taken = this.pool.getConnection()) {
				this.desk.gate.open();
				soon().until(() -> this.refusals.get() >= 2);
			}
			assertThat(run.join().text()).isEqualTo("Shipped");
			assertThat(stored(chat)).containsExactly("Go", "", "passed", "Shipped");
		});
		assertThat(this.desk.ran).containsExactly("ship");
	}

	@Test
	void resultOutlivesAServerThatRefusesAConnectionWithAStatementsState() {
		AtomicBoolean refused = new AtomicBoolean();
		ConversationStore store = new JdbcConversationStore(new DelegatingDataSource(this.pool) {
			@Override
			public Connection getConnection() throws SQLException {
				if (!OutageContract.this.desk.ran.isEmpty() && refused.compareAndSet(false, true)) {
					throw new SQLException("The user has too many connections", "42000", 1203);
				}
				return super.getConnection();
			}
		});
		this.model.callTool("lookup", "{}").answer("Found");
		node(app(store), (chat) -> {
			say(chat, "Go").call();
			assertThat(stored(chat)).containsExactly("Go", "", "lookup", "Found");
		});
		assertThat(refused).isTrue();
	}

	@ParameterizedTest
	@ValueSource(booleans = { false, true })
	void writeWhoseAnswerWasLostIsStoredOnce(boolean arrivesDuringTheNextAttempt) {
		AtomicBoolean first = new AtomicBoolean();
		ProxyFactory lossy = new ProxyFactory(ConversationStore.class, (MethodInterceptor) (call) -> {
			String method = call.getMethod().getName();
			if (!method.equals("append") && !method.equals("release")) {
				return call.proceed();
			}
			boolean late = arrivesDuringTheNextAttempt;
			if (!late || !first.compareAndSet(false, true)) {
				first.set(false);
				call.getMethod().invoke(call.getThis(), call.getArguments());
				if (late || method.equals("release")) {
					return call.proceed();
				}
			}
			throw new IllegalStateException("Connection reset");
		});
		lossy.setTarget(store());
		this.model.callTool("credit", "{\"amount\":5}").answer("Done").answer("Again");
		node(app((ConversationStore) lossy.getProxy()), (chat) -> {
			say(chat, "Go").call();
			say(chat, "More").call();
			assertThat(stored(chat)).containsExactly("Go", "", "credit 5", "Done", "More", "Again");
		});
		assertThat(this.desk.ran).containsExactly("credit 5");
	}

	@Test
	void writeIsGivenUpWithItsLeaseAndAnEmptyPoolIsExplained() {
		this.model.callTool("ship", "{}");
		node((chat) -> {
			var run = say(chat, "Go").callAsync().cache();
			run.onErrorComplete().subscribe();
			this.desk.gate.awaitEntry();
			try (Connection taken = this.pool.getConnection()) {
				this.desk.gate.open();
				assertThat(failsWith(Reason.STORAGE, () -> run.block(View.PATIENCE)))
					.hasMessageContainingAll("no connection", "spring.jpa.open-in-view=false");
			}
		}, "toolcall.conversations.lease=300ms");
	}

	@Test
	void statementThatMeetsALockEnds() {
		node(app(new JdbcConversationStore(this.pool, Duration.ofMillis(1))), (chat) -> {
			chat.conversation(this.id).add(List.of(Message.user("Hi")));
			try (Connection locked = locked()) {
				assertThat(failsWith(Reason.STORAGE, () -> say(chat, "Go").callAsync().block(View.PATIENCE)))
					.hasMessageContainingAll("1 s", "toolcall.conversations.statement-timeout");
			}
			assertThat(chat.conversation(this.id).delete()).isTrue();
		});
	}

	@Test
	void timeoutHoldsWhileTheLastWriteMeetsALockAndThatWriteStillArrives() {
		this.model.callTool("ship", "{}");
		ConversationStore patient = new JdbcConversationStore(this.pool, Duration.ofHours(1));
		node(app(patient).withPropertyValues("toolcall.timeout=1s"), (chat) -> {
			var run = say(chat, "Go").callAsync().cache();
			run.onErrorComplete().subscribe();
			this.desk.gate.awaitEntry();
			try (Connection locked = locked()) {
				this.desk.gate.open();
				assertThat(failsWith(Reason.TIMEOUT, () -> run.block(View.PATIENCE)))
					.hasMessageContaining("waiting for the conversation store");
			}
			assertThat(stored(chat)).containsExactly("Go", "", "passed");
			assertThat(chat.conversation(this.id).delete()).isTrue();
		});
	}

	@Test
	void borrowedConnectionIsLeftAsItWasFound() throws SQLException {
		try (Connection connection = DriverManager.getConnection(url())) {
			connection.setAutoCommit(false);
			this.model.answer("Hello");
			node(app(new JdbcConversationStore(new SingleConnectionDataSource(connection, true))),
					(chat) -> say(chat, "Hi").call());
			assertThat(connection.getAutoCommit()).isFalse();
			assertThat(connection.getNetworkTimeout()).isZero();
			assertThat(connection.createStatement().getQueryTimeout()).isZero();
		}
	}

	private Connection locked() throws SQLException {
		Connection connection = DriverManager.getConnection(url());
		connection.setAutoCommit(false);
		connection.createStatement().execute(lock());
		return connection;
	}

	private List<String> stored(ChatOrchestrator chat) {
		return chat.conversation(this.id).messages().stream().map(Message::text).toList();
	}

}
