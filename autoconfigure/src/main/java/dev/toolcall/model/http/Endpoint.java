package dev.toolcall.model.http;

import java.net.URI;
import java.net.URISyntaxException;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

import dev.toolcall.model.wire.Vendor;
import org.jspecify.annotations.Nullable;

import org.springframework.util.StringUtils;

/**
 * Where requests go, worked out from a base URL as people type it.
 *
 * @param uri the URL to post to
 * @param protocol the protocol spoken there
 * @param host its host, in lower case
 * @param vendor who runs that host
 */
record Endpoint(URI uri, Protocol protocol, String host, Vendor vendor) {

	private static final Pattern DEPLOYMENT = Pattern.compile("/openai/deployments/([^/]+)/");

	static Endpoint of(@Nullable String baseUrl, @Nullable Protocol chosen, SettingNames names) {
		URI base = parse(StringUtils.hasText(baseUrl) ? baseUrl.strip() : defaultUrl(chosen), names);
		String host = hostOf(base);
		Vendor vendor = Vendor.of(host);
		Protocol protocol = switch (vendor) {
			case OPENAI -> Protocol.RESPONSES;
			case ANTHROPIC -> Protocol.ANTHROPIC;
			default -> Protocol.CHAT_COMPLETIONS;
		};
		String path = StringUtils.trimTrailingCharacter(base.getRawPath(), '/');
		for (Protocol named : Protocol.values()) {
			if (path.endsWith(named.path())) {
				path = path.substring(0, path.length() - named.path().length());
				protocol = named;
				break;
			}
		}
		protocol = (chosen != null) ? chosen : protocol;
		String query = (base.getRawQuery() != null) ? "?" + base.getRawQuery() : "";
		return new Endpoint(
				URI.create(base.getScheme().toLowerCase(Locale.ROOT) + "://" + base.getRawAuthority()
						+ (path.isEmpty() ? defaultPath(vendor) : path) + protocol.path() + query),
				protocol, host, vendor);
	}

	private static String defaultUrl(@Nullable Protocol protocol) {
		return (protocol == Protocol.ANTHROPIC) ? "https://api.anthropic.com" : "https://api.openai.com";
	}

	private static String defaultPath(Vendor vendor) {
		return switch (vendor) {
			case OPENAI, ANTHROPIC, MISTRAL -> "/v1";
			case AZURE_OPENAI -> "/openai/v1";
			default -> "";
		};
	}

	// The messages leave the URL out, since a key may have been put into it.
	private static URI parse(String url, SettingNames names) {
		URI uri;
		try {
			uri = new URI(url);
		}
		catch (URISyntaxException ex) {
			throw names.invalid("base-url", "is not a URL: " + ex.getReason() + " at index " + ex.getIndex() + ".");
		}
		if (!("http".equalsIgnoreCase(uri.getScheme()) || "https".equalsIgnoreCase(uri.getScheme()))
				|| uri.getRawAuthority() == null) {
			throw names.invalid("base-url", "must begin with http:// or https:// and a host.");
		}
		if (uri.getRawAuthority().contains("@")) {
			throw names.invalid("base-url", "must not hold a user or password. Use " + names.of("headers") + ".");
		}
		if (uri.getPort() > 65_535
				|| (uri.getHost() == null && !uri.getRawAuthority().matches("[\\w.-]+(:\\d{1,5})?"))) {
			throw names.invalid("base-url", "has no valid host and port.");
		}
		return uri;
	}

	// URI knows no host with an underscore, which container names often have.
	private static String hostOf(URI uri) {
		String host = (uri.getHost() != null) ? uri.getHost() : uri.getRawAuthority().replaceFirst(":\\d+$", "");
		return host.toLowerCase(Locale.ROOT);
	}

	/** Whether this is Azure, also behind a gateway with a name of its own. */
	boolean isAzure() {
		return this.vendor == Vendor.AZURE_OPENAI || this.vendor == Vendor.AZURE_FOUNDRY || deployment() != null
				|| ("&" + this.uri.getRawQuery()).contains("&api-version=");
	}

	@Nullable String defaultModel() {
		return (this.vendor == Vendor.OPENAI) ? "gpt-5.6-luna" : deployment();
	}

	private @Nullable String deployment() {
		Matcher matcher = DEPLOYMENT.matcher(this.uri.getPath());
		return matcher.find() ? matcher.group(1) : null;
	}

	/** The environment variable whose key may be sent here, if there is one. */
	@Nullable String keyVariable() {
		return switch (this.vendor) {
			case OPENAI -> "OPENAI_API_KEY";
			case ANTHROPIC -> "ANTHROPIC_API_KEY";
			default -> null;
		};
	}

	/** The URL without its query, which may hold a key. */
	@Override
	public String toString() {
		return this.uri.getScheme() + "://" + this.uri.getRawAuthority() + this.uri.getRawPath();
	}

}
