package dev.toolcall.model.provider;

import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import java.util.regex.Pattern;

import dev.toolcall.Internal;
import org.jspecify.annotations.Nullable;

/**
 * Where one provider is, and what it takes. A reply is always read by its shape, never by
 * its profile.
 */
@Internal
public final class Profile {

	private final String name;

	private final String label;

	private final Set<Trait> traits = EnumSet.noneOf(Trait.class);

	private Predicate<String> hosts = (host) -> false;

	private Predicate<String> callIds = (id) -> true;

	private @Nullable String origin;

	private String path = "";

	private @Nullable String messagesPath;

	private String protocol = "CHAT_COMPLETIONS";

	private @Nullable String model;

	private @Nullable String keyVariable;

	Profile(String name, String label, Trait... traits) {
		this.name = name;
		this.label = label;
		this.traits.addAll(List.of(traits));
	}

	Profile hosts(String pattern) {
		this.hosts = Pattern.compile("(.*\\.)?(" + pattern + ")").asMatchPredicate();
		return this;
	}

	Profile origin(String origin) {
		this.origin = origin;
		return this;
	}

	Profile path(String path) {
		this.path = path;
		return this;
	}

	Profile messagesPath(String path) {
		this.messagesPath = path;
		return this;
	}

	Profile protocol(String protocol) {
		this.protocol = protocol;
		return this;
	}

	Profile model(String model) {
		this.model = model;
		return this;
	}

	Profile keyVariable(String variable) {
		this.keyVariable = variable;
		return this;
	}

	Profile callIds(Predicate<String> accepted) {
		this.callIds = accepted;
		return this;
	}

	boolean isAt(String host) {
		return this.hosts.test(host);
	}

	/**
	 * Return the name that chooses this profile, or an empty text if only a host does.
	 */
	public String name() {
		return this.name;
	}

	/**
	 * Return a text that tells this provider's data from another's, and says nothing
	 * else. It is stored, so it must not change.
	 */
	public String stamp() {
		return Integer.toHexString(this.name.hashCode());
	}

	/** Return the provider's name in metrics and traces, or an empty text. */
	public String label() {
		return this.label;
	}

	public boolean has(Trait trait) {
		return this.traits.contains(trait);
	}

	/** Return whether Chat Completions takes a call's id. */
	public boolean takesCallId(String id) {
		return this.callIds.test(id);
	}

	/** Return the default scheme, host and port, or null if each account has its own. */
	public @Nullable String origin() {
		return this.origin;
	}

	/** Return the path for a base URL that has none. */
	public String path() {
		return this.path;
	}

	/** Return the path of Anthropic's protocol, if that has one of its own. */
	public @Nullable String messagesPath() {
		return this.messagesPath;
	}

	/** Return the name of the default protocol's constant. */
	public String protocol() {
		return this.protocol;
	}

	/** Return the default model, if there is one. */
	public @Nullable String model() {
		return this.model;
	}

	/** Return the environment variable whose key may go to this provider's own hosts. */
	public @Nullable String keyVariable() {
		return this.keyVariable;
	}

}
