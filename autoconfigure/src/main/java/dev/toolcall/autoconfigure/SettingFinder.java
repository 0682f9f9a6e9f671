package dev.toolcall.autoconfigure;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;

import org.jspecify.annotations.Nullable;

/**
 * Finds the setting that a key names, or the one that it was probably meant to.
 */
final class SettingFinder {

	private static final int MOST_TYPOS = 2;

	/** Fields of a request, which other libraries have as settings. */
	private static final List<String> OPTIONS = List.of("temperature", "top_p", "top_k", "max_tokens",
			"max_output_tokens", "max_completion_tokens", "reasoning_effort", "seed", "stop", "frequency_penalty",
			"presence_penalty");

	/** Names that other libraries have for ours. */
	private static final Set<String> MODEL_NAMES = Set.of("modelname", "deploymentname");

	private final List<KnownSetting> known;

	SettingFinder(List<KnownSetting> settings) {
		// A map whose entries are described takes only those.
		this.known = settings.stream()
			.filter((setting) -> !setting.isContainer() || settings.stream()
				.noneMatch((other) -> other.path().size() > setting.path().size()
						&& other.path().subList(0, setting.path().size()).equals(setting.path())))
			.toList();
	}

	boolean isEmpty() {
		return this.known.isEmpty();
	}

	@Nullable KnownSetting find(List<String> key) {
		for (KnownSetting setting : this.known) {
			int length = setting.path().size();
			if (shared(setting, key) == length && (key.size() == length || setting.isContainer())) {
				return setting;
			}
		}
		return null;
	}

	/** An environment variable's name does not show where its parts end. */
	@Nullable KnownSetting findVariable(List<String> key) {
		String name = squash(key);
		for (KnownSetting setting : this.known) {
			String pattern = String.join("",
					setting.path()
						.stream()
						.map((part) -> part.equals(KnownSetting.ANY) ? ".+" : squash(part))
						.toList());
			if (name.matches(pattern + (setting.isContainer() ? ".*" : ""))) {
				return setting;
			}
		}
		return null;
	}

	/** Return the names that may follow the right part of a key. */
	List<String> next(List<String> key) {
		int right = rightParts(key);
		return this.known.stream()
			.filter((setting) -> shared(setting, key) == right && setting.path().size() > right)
			.map((setting) -> setting.path().get(right).replace(KnownSetting.ANY, "<name>"))
			.distinct()
			.toList();
	}

	/** Return how many of a key's parts begin some setting's name. */
	int rightParts(List<String> key) {
		return this.known.stream().mapToInt((setting) -> shared(setting, key)).max().orElse(0);
	}

	/** Return what a key probably means: it is misspelled, or else in the wrong place. */
	List<String> meant(List<String> key) {
		return misspelled(key).map(List::of).orElseGet(() -> misplaced(key));
	}

	private Optional<String> misspelled(List<String> key) {
		return this.known.stream()
			.map((setting) -> inWordsOf(key, setting))
			.filter((name) -> !name.contains(KnownSetting.ANY) && distance(squash(name), squash(key)) <= MOST_TYPOS)
			.min(Comparator.comparingInt((name) -> distance(squash(name), squash(key))))
			.map(GivenSetting::spell);
	}

	private List<String> misplaced(List<String> key) {
		String last = squash(key.get(key.size() - 1));
		String whole = squash(key);
		String owner = (key.size() > 3 && key.get(1).equals("models")) ? "toolcall.models." + key.get(2) : "toolcall";
		if (MODEL_NAMES.stream().anyMatch(whole::endsWith)) {
			return List.of(owner + ".model");
		}
		Stream<String> options = OPTIONS.stream()
			.filter((option) -> whole.endsWith(squash(option)))
			.map((option) -> owner + ".options." + option);
		// A name that the user chooses is known only where the key has come that far.
		Stream<String> settings = this.known.stream()
			.filter((setting) -> setting.path().lastIndexOf(KnownSetting.ANY) < shared(setting, key))
			.filter((setting) -> squash(setting.path().get(setting.path().size() - 1)).equals(last))
			.sorted(Comparator.comparingInt((KnownSetting setting) -> -shared(setting, key))
				.thenComparingInt((setting) -> setting.path().size()))
			.map((setting) -> GivenSetting.spell(inWordsOf(key.subList(0, shared(setting, key)), setting)));
		return Stream.concat(options, settings).limit(2).toList();
	}

	/** Return a setting's name with the parts that the user has chosen in a key. */
	private static List<String> inWordsOf(List<String> key, KnownSetting setting) {
		List<String> name = new ArrayList<>(setting.path());
		for (int i = 0; i < key.size(); i++) {
			if (i >= setting.path().size() && setting.isContainer()) {
				name.add(key.get(i));
			}
			else if (i < name.size() && name.get(i).equals(KnownSetting.ANY)) {
				name.set(i, key.get(i));
			}
		}
		return name;
	}

	private static int shared(KnownSetting setting, List<String> key) {
		int parts = 0;
		while (parts < Math.min(key.size(), setting.path().size())
				&& (setting.path().get(parts).equals(KnownSetting.ANY)
						|| squash(setting.path().get(parts)).equals(squash(key.get(parts))))) {
			parts++;
		}
		return parts;
	}

	private static String squash(List<String> parts) {
		return squash(String.join("", parts));
	}

	/** Leave out what Spring Boot's relaxed binding ignores. */
	private static String squash(String name) {
		return name.replace("-", "").replace("_", "").toLowerCase(Locale.ROOT);
	}

	/** The fewest letters to add, remove or change. */
	private static int distance(String from, String to) {
		int[] costs = IntStream.rangeClosed(0, to.length()).toArray();
		for (int i = 0; i < from.length(); i++) {
			int diagonal = costs[0]++;
			for (int j = 1; j < costs.length; j++) {
				int changed = diagonal + ((from.charAt(i) == to.charAt(j - 1)) ? 0 : 1);
				diagonal = costs[j];
				costs[j] = Math.min(changed, Math.min(costs[j], costs[j - 1]) + 1);
			}
		}
		return costs[to.length()];
	}

}
