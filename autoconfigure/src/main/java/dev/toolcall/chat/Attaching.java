package dev.toolcall.chat;

import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

import dev.toolcall.model.Media;
import dev.toolcall.model.MediaRules;
import dev.toolcall.model.Message;
import dev.toolcall.model.ModelException;
import dev.toolcall.model.RejectedCallException;
import dev.toolcall.model.UnusableFileException;
import dev.toolcall.model.routing.NamedModels;
import reactor.core.publisher.Mono;

/**
 * Gives one run's prompts the bytes of those files that there is room for, and finds out
 * which of them a provider will not have. When a prompt with files is refused, it is sent
 * again without those that no reply has followed, and then without all but the
 * question's. The conversation remembers what had to go, for that model.
 */
final class Attaching {

	private static final String REFUSED = "toolcall.refused-files";

	private static final int MOST_REMEMBERED = 500;

	private static final Set<Integer> BAD_REQUEST = Set.of(400, 415, 422);

	private static final Pattern ABOUT_FILES = Pattern
		.compile("(?i)(?<![a-z])(image|pdf|file|document|media|vision|multi-?modal)s?(?![a-z])");

	private final RunState run;

	/** The files of the last prompt, as they were in the log and as they were read. */
	private Map<Media, Media> loaded = Map.of();

	/** The last prompt, if the conversation has files. */
	private List<Message> sent = List.of();

	/** The files that are left out to see whether that helps. */
	private Set<String> suspects = Set.of();

	/** What a fallback refuses says nothing of the run's own model, and is not kept. */
	private boolean refusedByFallback;

	Attaching(RunState run) {
		this.run = run;
	}

	/** Return a prompt with its files in memory, and a note for each of the others. */
	Mono<List<Message>> attach(Mono<List<Message>> prompt) {
		if (!this.run.history().hasFiles()) {
			return prompt;
		}
		return prompt.flatMap((messages) -> this.run.conversation().reading(() -> fit(messages)))
			.flatMap(Function.identity());
	}

	/** A file that cannot be sent must not pass for a failure of the store. */
	private Mono<List<Message>> fit(List<Message> messages) {
		Set<String> barred = new HashSet<>(this.run.history().state().get(REFUSED));
		barred.addAll(this.suspects);
		// Whoever sends a file again, or continues its run, wants it tried again.
		question(messages).forEach((file) -> barred.remove(key(file)));
		Map<Media, Media> before = this.loaded;
		Map<Media, Media> now = new HashMap<>();
		MediaRules rules = this.run.model().mediaRules().within(this.run.runner().mediaLimits());
		try {
			this.sent = rules.fit(messages, 1, (file) -> {
				if (barred.contains(key(file))) {
					throw new UnusableFileException(file, "the provider refused it");
				}
				return now.computeIfAbsent(file,
						(unread) -> before.containsKey(file) ? before.get(file) : file.load(Long.MAX_VALUE));
			});
		}
		catch (UnusableFileException ex) {
			return Mono.error(ex);
		}
		this.loaded = now;
		return Mono.just(this.sent);
	}

	/** Learn from a prompt that a model has read. */
	void taken() {
		if (this.sent.isEmpty() || this.refusedByFallback) {
			return;
		}
		Set<String> read = keys(files(this.sent));
		if (!this.suspects.isEmpty() || this.run.history().state().get(REFUSED).stream().anyMatch(read::contains)) {
			remember(this.suspects, read);
		}
		this.suspects = Set.of();
	}

	/** Return whether a failure may be due to a file of the last prompt. */
	boolean mayExplain(Throwable failure) {
		return failure instanceof ModelException refusal && !(failure instanceof RejectedCallException)
				&& refusal.reason() == ModelException.Reason.PROVIDER && refusal.status() != 0
				&& MediaRules.applyTo(this.sent) && (BAD_REQUEST.contains(refusal.status()) || isAboutFiles(refusal));
	}

	/** Leave more files out of the next prompt, and return whether there were any. */
	boolean suspectMore() {
		this.refusedByFallback |= NamedModels.lastAskedAFallback(this.run.model());
		int answered = this.sent.size();
		while (answered > 0 && this.sent.get(answered - 1).role() != Message.Role.ASSISTANT) {
			answered--;
		}
		Set<String> asked = keys(question(this.sent));
		for (int from : new int[] { answered, 0 }) {
			Set<String> more = keys(files(this.sent.subList(from, this.sent.size())));
			more.removeAll(asked);
			if (!more.isEmpty()) {
				more.addAll(this.suspects);
				this.suspects = more;
				return true;
			}
		}
		return false;
	}

	/**
	 * Return a refusal that nothing has mended, naming the question's files if it blames
	 * one.
	 */
	ModelException blame(ModelException refusal) {
		List<Media> asked = question(this.sent);
		if (asked.isEmpty() || !isAboutFiles(refusal)) {
			return refusal;
		}
		if (!this.refusedByFallback) {
			remember(keys(asked), Set.of());
		}
		String names = asked.stream().map(Media::describe).collect(Collectors.joining(", "));
		return new ModelException(refusal.reason(),
				"The provider refused a message with " + names + ". " + refusal.getMessage(), refusal.status(),
				refusal.requestId(), refusal.getCause());
	}

	private void remember(Set<String> refused, Set<String> taken) {
		this.run.history().update(REFUSED, (known) -> {
			List<String> all = Stream.concat(known.stream(), refused.stream())
				.filter((key) -> !taken.contains(key))
				.distinct()
				.toList();
			return all.subList(Math.max(0, all.size() - MOST_REMEMBERED), all.size());
		});
	}

	private static boolean isAboutFiles(ModelException refusal) {
		return ABOUT_FILES.matcher(String.valueOf(refusal.getMessage())).find();
	}

	private static List<Media> question(List<Message> messages) {
		Message last = messages.get(messages.size() - 1);
		return (last.role() == Message.Role.USER) ? last.media() : List.of();
	}

	private static List<Media> files(List<Message> messages) {
		return messages.stream().flatMap((message) -> message.media().stream()).toList();
	}

	private Set<String> keys(List<Media> files) {
		return files.stream().map(this::key).collect(Collectors.toCollection(HashSet::new));
	}

	private String key(Media file) {
		String model = (this.run.spec().model != null) ? this.run.spec().model : this.run.model().info().model();
		return file.facts().digest() + " " + model;
	}

}
