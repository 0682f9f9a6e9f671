package dev.toolcall.conversation;

import java.sql.Connection;
import java.sql.SQLException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.UUID;
import java.util.concurrent.Callable;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CyclicBarrier;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;

import com.zaxxer.hikari.HikariDataSource;
import dev.toolcall.chat.ChatException.Reason;
import dev.toolcall.chat.ChatOrchestrator;
import dev.toolcall.conversation.ConversationStore.Entry;
import dev.toolcall.conversation.ConversationStore.Head;
import dev.toolcall.conversation.ConversationStore.Lease;
import dev.toolcall.model.Message;
import dev.toolcall.support.Apps;
import dev.toolcall.support.Databases;
import dev.toolcall.support.View;
import dev.toolcall.test.ScriptedModel;
import dev.toolcall.tool.ToolFunction;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Scheduler;
import reactor.core.scheduler.Schedulers;

import org.springframework.beans.factory.config.BeanPostProcessor;
import org.springframework.boot.autoconfigure.AutoConfigurations;
import org.springframework.boot.jdbc.autoconfigure.DataSourceAutoConfiguration;
import org.springframework.boot.jdbc.init.DataSourceScriptDatabaseInitializer;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.jdbc.datasource.DelegatingDataSource;
import org.springframework.jdbc.datasource.DriverManagerDataSource;
import org.springframework.jdbc.datasource.TransactionAwareDataSourceProxy;
import org.springframework.jdbc.support.JdbcTransactionManager;
import org.springframework.transaction.support.TransactionTemplate;

import static dev.toolcall.support.Failures.failsWith;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatException;
import static org.assertj.core.api.Assertions.assertThatNoException;
import static org.awaitility.Awaitility.await;

/**
 * What the JDBC store keeps on each database, beyond the contract of all stores.
 */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
abstract class JdbcContract extends ConversationContract {

	private static final List<Entry> ENTRY = List.of(new Entry(1, "{}", null));

	private String url;

	private HikariDataSource pool;

	private JdbcConversationStore store;

	/** The URL of a new database. */
	abstract String emptyDatabase();

	/** A statement after which nobody else can write to a conversation. */
	abstract String lock();

	@BeforeAll
	void connect() {
		this.url = emptyDatabase();
		this.pool = Databases.pool(this.url);
		this.store = Databases.migrate(this.pool);
	}

	@AfterAll
	void disconnect() {
		this.pool.close();
	}

	@Override
	ConversationStore store() {
		return new JdbcConversationStore(this.pool);
	}

	@ParameterizedTest
	@ValueSource(strings = { "READ_COMMITTED", "REPEATABLE_READ", "SERIALIZABLE" })
	void oneOfManyRacersGetsTheLeaseWhateverThePoolsSettings(String isolation) {
		try (HikariDataSource strict = Databases.pool(this.url)) {
			strict.setAutoCommit(false);
			strict.setTransactionIsolation("TRANSACTION_" + isolation);
			ConversationStore racing = new JdbcConversationStore(strict);
			for (int i = 0; i < 30; i++) {
				String id = token();
				for (int size = 0; size < 3; size++) {
					List<Lease> winners = race(8, () -> {
						Lease lease = lease(id);
						return (racing.acquire(lease, "ann") != null) ? lease : null;
					});
					assertThat(winners).hasSize(1);
					assertThat(racing.append(winners.get(0), size, ENTRY, null)).isTrue();
					racing.release(winners.get(0));
				}
				assertThat(this.store.find(id)).isEqualTo(new Head("ann", 3, null));
			}
		}
	}

	@Test
	void writesOutliveTheApplicationsRollback() {
		Lease lease = lease(token());
		ConversationStore joined = new JdbcConversationStore(new TransactionAwareDataSourceProxy(this.pool));
		new TransactionTemplate(new JdbcTransactionManager(this.pool)).executeWithoutResult((transaction) -> {
			joined.acquire(lease, null);
			joined.append(lease, 0, ENTRY, "{}");
			transaction.setRollbackOnly();
		});
		assertThat(this.store.find(lease.conversationId())).isEqualTo(new Head(null, 1, "{}"));
	}

	@Test
	void failedAppendAddsNothing() {
		Lease lease = lease(token());
		Entry twice = new Entry(1, "{}", token());
		this.store.acquire(lease, null);
		assertThatException().isThrownBy(() -> this.store.append(lease, 0, List.of(twice, twice), "{}"));
		assertThat(this.store.find(lease.conversationId())).isEqualTo(new Head(null, 0, null));
		assertThat(this.store.read(lease.conversationId(), 0, 2)).isEmpty();
	}

	@Test
	void anyNameCanOwnAndMatchesOnlyItself() {
		List<String> names = List.of("", "ann", "Ann", "ann ", "a\0b", "a\\u0000b", "\uD800", "?", "'\"; --", "Zoë 😀",
				"x".repeat(20_000));
		for (String name : names) {
			Lease lease = lease(token());
			assertThat(this.store.acquire(lease, name)).isEqualTo(new Head(name, 0, null));
			this.store.release(lease);
			assertThat(this.store.acquire(lease, null)).isNull();
			assertThat(names).filteredOn((other) -> !other.equals(name))
				.allMatch((other) -> this.store.acquire(lease, other) == null);
		}
	}

	@Test
	void anyIdMatchesOnlyItself() {
		String start = token();
		List<String> ends = List.of("a", "A", "a ", "á", "?", "😀", "😁", "語".repeat(223));
		for (String end : ends) {
			Lease lease = lease(start + end);
			String reference = token();
			assertThat(this.store.acquire(lease, end)).isEqualTo(new Head(end, 0, null));
			assertThat(this.store.append(lease, 0, List.of(new Entry(1, "{}", reference)), null)).isTrue();
			assertThat(this.store.locate(reference)).isEqualTo(start + end);
		}
		assertThat(ends).allMatch((end) -> this.store.read(start + end, 0, 9).size() == 1);
	}

	@Test
	void entriesMayBeLargerThanAPacket() {
		Lease lease = lease(token());
		List<Entry> entries = new ArrayList<>(List.of(new Entry(2, "\\\"'x".repeat(5_000_000), token())));
		IntStream.of(0, 262_143, 262_144, 262_145).forEach((n) -> entries.add(new Entry(1, "'".repeat(n), null)));
		IntStream.range(0, 600).forEach((n) -> entries.add(new Entry(1, n + "\"".repeat(2000), null)));
		this.store.acquire(lease, null);
		assertThat(this.store.append(lease, 0, entries, null)).isTrue();
		assertThat(this.store.read(lease.conversationId(), 0, 605).equals(entries)).isTrue();
		assertThat(this.store.read(lease.conversationId(), 4, 6).equals(entries.subList(4, 6))).isTrue();
		assertThat(this.store.delete(lease)).isTrue();
	}

	@Test
	void runHoldsNoConnectionWhileItWaitsAndBorrowsFew() {
		AtomicInteger borrowed = new AtomicInteger();
		ConversationStore counted = new JdbcConversationStore(new DelegatingDataSource(this.pool) {
			@Override
			public Connection getConnection() throws SQLException {
				borrowed.incrementAndGet();
				return super.getConnection();
			}
		});
		List<Integer> active = new CopyOnWriteArrayList<>();
		Runnable look = () -> active.add(this.pool.getHikariPoolMXBean().getActiveConnections());
		ScriptedModel script = ScriptedModel.create().answer("Hello").callTool("look", "{}").answer("Seen");
		ToolFunction tool = ToolFunction.builder("look")
			.description("Look")
			.handler((arguments, context) -> Mono.fromRunnable(look))
			.build();
		Apps.with((request) -> script.exchange(request).doFirst(look))
			.withBean(ConversationStore.class, () -> counted)
			.withPropertyValues("toolcall.conversations.lease=1h")
			.run((context) -> {
				var request = context.getBean(ChatOrchestrator.class).request().conversation(token()).withTools(tool);
				borrowed.set(0);
				request.user("Hi").call();
				assertThat(borrowed.getAndSet(0)).isEqualTo(4);
				request.user("Look").call();
				assertThat(borrowed).hasValue(7);
			});
		assertThat(active).containsExactly(0, 0, 0, 0);
	}

	@Test
	void retentionPurgesIdleConversationsAndNeverAHeldOne() {
		app(emptyDatabase(), "initialize-schema=always", "retention=50ms").run((context) -> {
			ConversationStore store = context.getBean(ConversationStore.class);
			store.acquire(lease("held"), null);
			context.getBean(ChatOrchestrator.class).conversation("idle").add(List.of(Message.user("Hi")));
			await().atMost(View.PATIENCE).until(() -> store.find("idle") == null);
			assertThat(store.find("held")).isNotNull();
			assertThat(new JdbcTemplate(context.getBean(HikariDataSource.class))
				.queryForList("SELECT * FROM toolcall_entry")).isEmpty();
		});
	}

	@Test
	void purgeSparesWhatIsYounger() {
		Lease lease = lease(token());
		this.store.acquire(lease, null);
		this.store.release(lease);
		assertThat(this.store.purge(Duration.ofDays(30))).isZero();
		assertThat(this.store.purge(Duration.ofSeconds(Long.MAX_VALUE))).isZero();
	}

	@Test
	void nodesThatStartAtOnceAllStart() {
		for (String autoCommit : List.of("true", "false")) {
			String url = emptyDatabase();
			CyclicBarrier together = new CyclicBarrier(4);
			assertThat(race(4, () -> {
				app(url, "initialize-schema=always")
					.withPropertyValues("spring.datasource.hikari.auto-commit=" + autoCommit)
					.withInitializer((context) -> context.getBeanFactory().addBeanPostProcessor(new Meeting(together)))
					.run((context) -> context.getBean(ChatOrchestrator.class)
						.conversation(token())
						.add(List.of(Message.user("Hi"))));
				return true;
			})).hasSize(4);
		}
	}

	@Test
	void tablesAreCreatedByDefaultOnlyInAnEmbeddedDatabase() {
		String url = emptyDatabase();
		app(url).run((context) -> {
			var conversation = context.getBean(ChatOrchestrator.class).conversation("a");
			if (url.startsWith("jdbc:h2:mem:")) {
				assertThat(conversation.messages()).isEmpty();
			}
			else {
				failsWith(Reason.STORAGE, conversation::messages);
			}
		});
	}

	@Test
	void missingTablesAreExplained() {
		app(emptyDatabase(), "initialize-schema=never").run((context) -> assertThat(failsWith(Reason.STORAGE,
				() -> context.getBean(ChatOrchestrator.class).request().conversation("a").user("Hi").call()))
			.hasMessageContainingAll("initialize-schema=always", this.store.schemaLocation()));
	}

	@Test
	void onTheFirstScriptAloneOnlyTheListingFailsAndNamesItsScript() {
		List<String> scripts = this.store.schemaLocations();
		app(emptyDatabase(), "initialize-schema=never")
			.withBean(CallerResolver.class, () -> () -> Mono.just(CallerResolver.Caller.named("ann")))
			.run((context) -> {
				HikariDataSource pool = context.getBean(HikariDataSource.class);
				Databases.run(this.store.schemaLocation(), pool);
				ChatOrchestrator chat = context.getBean(ChatOrchestrator.class);
				chat.conversation("a").add(List.of(Message.user("Hi")));
				for (String listing : scripts.stream().filter((script) -> script.contains("listing")).toList()) {
					assertThat(failsWith(Reason.STORAGE, () -> chat.conversations(9, null)))
						.hasMessageContaining(listing);
					Databases.run(listing, pool);
				}
				assertThat(chat.conversations(9, null).items()).map(ListedConversation::preview).containsExactly("Hi");
			});
	}

	@Test
	void listingFindsItsOwnerThroughTheIndex() {
		DriverManagerDataSource database = new DriverManagerDataSource(emptyDatabase());
		String owned = Databases.migrate(database).database().dialect().ofOwner();
		assertThat(new JdbcTemplate(database).queryForList("EXPLAIN SELECT id " + owned, "ann", "ann").toString())
			.containsPattern("Index Cond: .*owner_name|type=(ref|range),|OWNER_IX: OWNER_NAME");
	}

	static ApplicationContextRunner app(String url, String... properties) {
		ApplicationContextRunner app = Apps.with(ScriptedModel.create())
			.withConfiguration(AutoConfigurations.of(DataSourceAutoConfiguration.class))
			.withPropertyValues("spring.datasource.url=" + url, "spring.datasource.hikari.minimum-idle=0",
					"toolcall.conversations.store=jdbc");
		for (String property : properties) {
			app = app.withPropertyValues("toolcall.conversations." + property);
		}
		return app;
	}

	private static <T> List<T> race(int racers, Callable<T> work) {
		CyclicBarrier start = new CyclicBarrier(racers);
		// A shared thread may still have the class loader of another test's Tomcat.
		Scheduler threads = Schedulers.newBoundedElastic(racers, racers, "racer");
		try {
			return Objects.requireNonNull(Flux.range(0, racers).flatMap((racer) -> Mono.fromCallable(() -> {
				start.await();
				return work.call();
			}).subscribeOn(threads)).collectList().block(View.PATIENCE));
		}
		finally {
			threads.dispose();
		}
	}

	static Lease lease(String id) {
		return new Lease(id, token(), Duration.ofMinutes(5));
	}

	static String token() {
		return UUID.randomUUID().toString().replace("-", "");
	}

	@Nested
	class Outages extends OutageContract {

		@Override
		String url() {
			return JdbcContract.this.url;
		}

		@Override
		String lock() {
			return JdbcContract.this.lock();
		}

	}

	/** Makes nodes run their scripts at the same moment. */
	private record Meeting(CyclicBarrier barrier) implements BeanPostProcessor {

		@Override
		public Object postProcessBeforeInitialization(Object bean, String name) {
			if (bean instanceof DataSourceScriptDatabaseInitializer) {
				assertThatNoException().isThrownBy(() -> this.barrier.await(60, TimeUnit.SECONDS));
			}
			return bean;
		}

	}

}
