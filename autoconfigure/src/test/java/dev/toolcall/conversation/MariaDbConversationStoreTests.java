package dev.toolcall.conversation;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.SocketTimeoutException;
import java.net.URI;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.atomic.AtomicBoolean;

import javax.sql.DataSource;

import dev.toolcall.conversation.ConversationStore.Entry;
import dev.toolcall.conversation.ConversationStore.Head;
import dev.toolcall.conversation.ConversationStore.Lease;
import dev.toolcall.conversation.ConversationStore.ListQuery;
import dev.toolcall.conversation.ConversationStore.Owned;
import dev.toolcall.support.Databases;
import dev.toolcall.support.NeedsMariaDb;
import dev.toolcall.support.View;
import org.junit.jupiter.api.Test;
import reactor.core.scheduler.Schedulers;

import org.springframework.jdbc.datasource.DriverManagerDataSource;
import org.springframework.jdbc.datasource.SingleConnectionDataSource;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatException;

@NeedsMariaDb
class MariaDbConversationStoreTests extends JdbcContract {

	@Override
	String emptyDatabase() {
		return Databases.mariadb();
	}

	@Override
	String lock() {
		return "LOCK TABLES toolcall_conversation WRITE";
	}

	@Test
	void sessionsInOtherTimeZonesAgreeOnALease() {
		String url = emptyDatabase() + "&forceConnectionTimeZoneToSession=false&sessionVariables=time_zone=";
		JdbcConversationStore west = Databases.migrate(new DriverManagerDataSource(url + "'-11:00'"));
		JdbcConversationStore east = new JdbcConversationStore(new DriverManagerDataSource(url + "'+12:00'"));
		assertThat(west.acquire(lease("held"), null)).isNotNull();
		assertThat(east.acquire(lease("held"), null)).isNull();
		assertThat(east.purge(Duration.ZERO)).isZero();
		assertThat(east.acquire(new Lease("over", token(), Duration.ZERO), null)).isNotNull();
		assertThat(west.acquire(lease("over"), null)).isNotNull();
	}

	@Test
	void stateThatPassesThePacketSizeNamesTheSetting() {
		ConversationStore store = store();
		Lease lease = lease(token());
		store.acquire(lease, null);
		assertThat(store.append(lease, 0, List.of(), "x".repeat(900_000))).isTrue();
		assertThatException().isThrownBy(() -> store.append(lease, 0, List.of(), "\"".repeat(900_000)))
			.withMessageContaining("max_allowed_packet");
	}

	@Test
	void serverThatFallsSilentIsAbandoned() throws IOException {
		String url = emptyDatabase();
		int port = URI.create(url.substring("jdbc:".length())).getPort();
		AtomicBoolean silent = new AtomicBoolean();
		InetAddress loopback = InetAddress.getByName("127.0.0.1");
		try (ServerSocket relay = new ServerSocket(0, 1, loopback); Socket server = new Socket(loopback, port)) {
			Schedulers.boundedElastic().schedule(() -> relay(relay, server, silent));
			DataSource relayed = new SingleConnectionDataSource(url.replace(":" + port, ":" + relay.getLocalPort()),
					true);
			Databases.migrate(relayed);
			ConversationStore store = new JdbcConversationStore(relayed, Duration.ofSeconds(1));
			silent.set(true);
			assertThat(CompletableFuture.supplyAsync(() -> store.find("a"))).failsWithin(View.PATIENCE)
				.withThrowableOfType(ExecutionException.class)
				.withRootCauseInstanceOf(SocketTimeoutException.class);
		}
	}

	@Test
	void worksThroughMySqlsDriverOnAConnectionThatLacksMostLetters() {
		String url = emptyDatabase().replace("jdbc:mariadb:", "jdbc:mysql:") + "&characterEncoding=ISO-8859-1";
		JdbcConversationStore store = Databases.migrate(new DriverManagerDataSource(url));
		List<Entry> entries = List.of(new Entry(1, "\\\"".repeat(1_000_000), token()), new Entry(2, "{}", null));
		for (String id : List.of("注文", "返金", "é")) {
			Lease lease = lease(id);
			assertThat(store.acquire(lease, "Zoë")).isEqualTo(new Head("Zoë", 0, null));
			assertThat(store.append(lease, 0, id.equals("注文") ? entries : entries.subList(1, 2), "{}")).isTrue();
			assertThat(store.renew(lease)).isTrue();
			store.release(lease);
		}
		assertThat(store.read("注文", 0, 2).equals(entries)).isTrue();
		assertThat(store.locate(entries.get(0).reference())).isEqualTo("注文");
		assertThat(store.list(new ListQuery("Zoë", "x", false, 5, null)).items()).map(Owned::id)
			.containsExactly("é", "返金", "注文");
		assertThat(store.purge(Duration.ZERO)).isEqualTo(3);
	}

	@Test
	void statementThatMySqlsDriverCancelsNamesTheSetting() throws SQLException {
		DataSource database = new DriverManagerDataSource(emptyDatabase().replace("jdbc:mariadb:", "jdbc:mysql:"));
		Databases.migrate(database);
		ConversationStore store = new JdbcConversationStore(database, Duration.ofSeconds(1));
		try (Connection locked = database.getConnection()) {
			locked.createStatement().execute(lock());
			assertThatException().isThrownBy(() -> store.find("a"))
				.withMessageContaining("toolcall.conversations.statement-timeout");
		}
	}

	private static void relay(ServerSocket relay, Socket server, AtomicBoolean silent) {
		try (Socket client = relay.accept()) {
			Schedulers.boundedElastic().schedule(() -> copy(server, client, silent));
			copy(client, server, silent);
		}
		catch (IOException ex) {
			throw new UncheckedIOException(ex);
		}
	}

	private static void copy(Socket from, Socket to, AtomicBoolean silent) {
		byte[] buffer = new byte[8192];
		try {
			for (int n = 0; n >= 0; n = from.getInputStream().read(buffer)) {
				to.getOutputStream().write(buffer, 0, silent.get() ? 0 : n);
			}
		}
		catch (IOException ex) {
			// The other end has closed.
		}
	}

}
