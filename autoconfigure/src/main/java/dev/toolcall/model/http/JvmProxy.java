package dev.toolcall.model.http;

import java.net.URI;

import reactor.netty.http.client.HttpClient;
import reactor.netty.transport.ProxyProvider;

/**
 * The proxy that the JVM's properties name for a URL. Reactor Netty reads them too, but
 * sends every URL to {@code https.proxyHost}, a local model's among them.
 */
final class JvmProxy {

	private JvmProxy() {
	}

	static HttpClient apply(HttpClient client, URI target) {
		if (target.getScheme().equals("https") || System.getProperty("https.proxyHost") == null) {
			return client.proxyWithSystemProperties();
		}
		String http = System.getProperty("http.proxyHost");
		if (http != null) {
			return client.proxy((proxy) -> signIn(
					proxy.type(ProxyProvider.Proxy.HTTP)
						.host(http)
						.port(Integer.getInteger("http.proxyPort", 80))
						.nonProxyHosts(System.getProperty("http.nonProxyHosts", "localhost|127.*|[::1]")),
					"http.proxyUser", "http.proxyPassword"));
		}
		String socks = System.getProperty("socksProxyHost");
		if (socks != null) {
			boolean older = "4".equals(System.getProperty("socksProxyVersion"));
			return client.proxy((proxy) -> signIn(
					proxy.type(older ? ProxyProvider.Proxy.SOCKS4 : ProxyProvider.Proxy.SOCKS5)
						.host(socks)
						.port(Integer.getInteger("socksProxyPort", 1080)),
					"java.net.socks.username", "java.net.socks.password"));
		}
		return client;
	}

	private static void signIn(ProxyProvider.Builder proxy, String userProperty, String passwordProperty) {
		String user = System.getProperty(userProperty);
		if (user != null) {
			proxy.username(user).password((name) -> System.getProperty(passwordProperty, ""));
		}
	}

}
