package dev.toolcall.model.http;

import java.net.URI;
import java.net.URISyntaxException;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

import dev.toolcall.model.provider.Profile;
import dev.toolcall.model.provider.Profiles;
import dev.toolcall.model.provider.Trait;
import org.jspecify.annotations.Nullable;

import org.springframework.util.StringUtils;

/**
 * Where requests go, worked out from a base URL as people type it.
 *
 * @param uri the URL to post to
 * @param protocol the protocol spoken there
 * @param host its host, in lower case
 * @param profile what the provider takes
 * @param keyVariable the environment variable whose key may go to that host, if there is
 * one
 */
record Endpoint(URI uri, Protocol protocol, String host, Profile profile, @Nullable String keyVariable) {

	/**
	 * What Anthropic's own clients are given as a base URL, to which they add the
	 * version.
	 */
	private static final String ANTHROPIC_ROOT = "/anthropic";

	private static final Pattern DEPLOYMENT = Pattern.compile("/openai/deployments/([^/]+)/");

	static Endpoint of(@Nullable String provider, @Nullable String baseUrl, @Nullable Protocol chosen,
			SettingNames names) {
		Profile named = StringUtils.hasText(provider) ? named(provider.strip(), names) : null;
		URI base = parse(StringUtils.hasText(baseUrl) ? baseUrl.strip() : defaultUrl(named, chosen, names), names);
		String host = hostOf(base);
		Profile owner = Profiles.at(host);
		// One name may stand for several profiles, and then the host tells which.
		Profile profile = (named == null || named.name().equals(owner.name())) ? owner : named;
		String typed = StringUtils.trimTrailingCharacter(base.getRawPath(), '/');
		Protocol ending = Stream.of(Protocol.values())
			.filter((each) -> typed.endsWith(each.path()))
			.findFirst()
			.orElse(null);
		String path = (ending != null) ? typed.substring(0, typed.length() - ending.path().length()) : typed;
		Protocol protocol = (chosen != null) ? chosen
				: (ending != null) ? ending : defaultProtocol(profile, owner, path);
		if (path.isEmpty()) {
			String messages = profile.messagesPath();
			path = (protocol == Protocol.ANTHROPIC && messages != null) ? messages : profile.path();
		}
		else if (protocol == Protocol.ANTHROPIC && ending == null && path.endsWith(ANTHROPIC_ROOT)) {
			path += "/v1";
		}
		String query = (base.getRawQuery() != null) ? "?" + base.getRawQuery() : "";
		return new Endpoint(URI.create(base.getScheme().toLowerCase(Locale.ROOT) + "://" + base.getRawAuthority() + path
				+ protocol.path() + query), protocol, host, profile, owner.keyVariable());
	}

	private static Profile named(String provider, SettingNames names) {
		Profile profile = Profiles.named(provider);
		if (profile == null) {
			throw names.invalid("provider", "must be one of " + String.join(", ", Profiles.names())
					+ ". For any other server, remove it and set " + names.of("base-url") + ".");
		}
		return profile;
	}

	private static String defaultUrl(@Nullable Profile named, @Nullable Protocol protocol, SettingNames names) {
		Profile profile = (named != null) ? named
				: (protocol == Protocol.ANTHROPIC) ? Profiles.ANTHROPIC : Profiles.OPENAI;
		String origin = profile.origin();
		if (origin == null) {
			throw names.invalid("base-url", "is required for " + profile.name()
					+ ", whose URL names your resource, project or region. Set it to that URL.");
		}
		return origin;
	}

	// A provider with two protocols has a path for each, which a gateway may hide. On any
	// other server, "/anthropic" may be a route to Claude that takes Chat Completions.
	private static Protocol defaultProtocol(Profile profile, Profile owner, String path) {
		String messages = profile.messagesPath();
		if (messages != null && (path.endsWith(ANTHROPIC_ROOT) || path.endsWith(messages))) {
			return Protocol.ANTHROPIC;
		}
		boolean shown = !path.isEmpty() && (profile.equals(owner) || path.endsWith(profile.path()));
		return (messages != null && shown) ? Protocol.CHAT_COMPLETIONS : Protocol.valueOf(profile.protocol());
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

	/** Whether the key goes in {@code api-key}, which a gateway's URL may show too. */
	boolean readsApiKeyHeader() {
		return this.profile.has(Trait.API_KEY_HEADER) || deployment() != null
				|| ("&" + this.uri.getRawQuery()).contains("&api-version=");
	}

	@Nullable String defaultModel() {
		String deployment = deployment();
		return (deployment != null) ? deployment : this.profile.model();
	}

	private @Nullable String deployment() {
		Matcher matcher = DEPLOYMENT.matcher(this.uri.getPath());
		return matcher.find() ? matcher.group(1) : null;
	}

	/** The URL without its query, which may hold a key. */
	@Override
	public String toString() {
		return this.uri.getScheme() + "://" + this.uri.getRawAuthority() + this.uri.getRawPath();
	}

}
