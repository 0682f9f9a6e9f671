package dev.toolcall.support;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.UUID;

import javax.sql.DataSource;

import com.zaxxer.hikari.HikariDataSource;
import dev.toolcall.conversation.JdbcConversationStore;
import io.zonky.test.db.postgres.embedded.EmbeddedPostgres;

import org.springframework.core.io.DefaultResourceLoader;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.jdbc.datasource.DriverManagerDataSource;
import org.springframework.jdbc.datasource.init.ResourceDatabasePopulator;
import org.springframework.util.function.SingletonSupplier;

/**
 * Empty databases. Those of one kind share a server, which ends with the tests.
 */
public final class Databases {

	// Under root, which PostgreSQL refuses, it is started in a user namespace.
	private static final SingletonSupplier<EmbeddedPostgres> SERVER = SingletonSupplier.of(() -> {
		try {
			return EmbeddedPostgres.builder().setPGStartupWait(Duration.ofSeconds(60)).start();
		}
		catch (IOException ex) {
			throw new UncheckedIOException(ex);
		}
	});

	private Databases() {
	}

	public static String h2() {
		return "jdbc:h2:mem:" + name() + ";DB_CLOSE_DELAY=-1";
	}

	public static String postgres() {
		String schema = name();
		new JdbcTemplate(SERVER.obtain().getPostgresDatabase()).execute("CREATE SCHEMA " + schema);
		return SERVER.obtain().getJdbcUrl("postgres", "postgres") + "&currentSchema=" + schema;
	}

	/** For a test that is marked {@link NeedsMariaDb}. */
	public static String mariadb() {
		String database = name();
		new JdbcTemplate(new DriverManagerDataSource(MariaDb.url() + "?user=root"))
			.execute("CREATE DATABASE " + database);
		return MariaDb.url() + database + "?user=root";
	}

	public static HikariDataSource pool(String url) {
		HikariDataSource pool = new HikariDataSource();
		pool.setJdbcUrl(url);
		pool.setMinimumIdle(0);
		return pool;
	}

	/** Create the tables as a migration would. */
	public static JdbcConversationStore migrate(DataSource dataSource) {
		JdbcConversationStore store = new JdbcConversationStore(dataSource);
		store.schemaLocations().forEach((script) -> run(script, dataSource));
		return store;
	}

	public static void run(String script, DataSource dataSource) {
		new ResourceDatabasePopulator(new DefaultResourceLoader().getResource(script)).execute(dataSource);
	}

	private static String name() {
		return "db" + UUID.randomUUID().toString().replace("-", "");
	}

}
