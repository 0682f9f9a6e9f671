package dev.toolcall.benchmark.mock;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.util.List;
import java.util.UUID;

import javax.net.ssl.KeyManagerFactory;

import io.netty.handler.ssl.SslContext;
import io.netty.handler.ssl.SslContextBuilder;

import org.springframework.util.FileSystemUtils;

/** A certificate for the loopback address, which lasts as long as one suite. */
public final class SelfSigned implements AutoCloseable {

	private final String password = UUID.randomUUID().toString();

	private final Path folder = Files.createTempDirectory("benchmark-tls");

	private final Path store = this.folder.resolve("mock.p12");

	public SelfSigned() throws IOException, InterruptedException {
		Process keytool = new ProcessBuilder(Path.of(System.getProperty("java.home"), "bin", "keytool").toString(),
				"-genkeypair", "-keyalg", "RSA", "-keysize", "2048", "-dname", "CN=mock", "-ext", "san=ip:127.0.0.1",
				"-validity", "1", "-keystore", this.store.toString(), "-storepass", this.password)
			.inheritIO()
			.start();
		if (keytool.waitFor() != 0) {
			throw new IOException("keytool made no certificate");
		}
	}

	/** Return the system properties with which a JVM trusts this certificate alone. */
	public List<String> trust() {
		return List.of("javax.net.ssl.trustStore=" + this.store, "javax.net.ssl.trustStorePassword=" + this.password);
	}

	public SslContext forServer() throws IOException {
		try {
			KeyManagerFactory keys = KeyManagerFactory.getInstance(KeyManagerFactory.getDefaultAlgorithm());
			char[] secret = this.password.toCharArray();
			keys.init(KeyStore.getInstance(this.store.toFile(), secret), secret);
			return SslContextBuilder.forServer(keys).protocols("TLSv1.3").build();
		}
		catch (GeneralSecurityException ex) {
			throw new IOException("The certificate cannot be read", ex);
		}
	}

	@Override
	public void close() throws IOException {
		FileSystemUtils.deleteRecursively(this.folder);
	}

}
