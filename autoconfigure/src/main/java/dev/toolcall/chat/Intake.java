package dev.toolcall.chat;

import java.util.List;
import java.util.function.Function;
import java.util.function.UnaryOperator;

import dev.toolcall.history.Input;
import dev.toolcall.model.Media;
import dev.toolcall.model.MediaLimits;
import dev.toolcall.model.MediaRules;
import dev.toolcall.model.Message;
import dev.toolcall.tool.ToolRunner;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/**
 * Reads and checks the files that a request brings, before anything of it is stored. One
 * that cannot be sent fails the run if it is in the question, and in earlier messages
 * becomes a note.
 */
final class Intake {

	private final MediaLimits limits;

	private long taken;

	private Intake(MediaLimits limits) {
		this.limits = limits;
	}

	/** Go on with a run once its request's files are in memory. */
	static Flux<ChatEvent> admit(RunState run, Function<RunState, Flux<ChatEvent>> next) {
		Spec spec = run.spec();
		if (!MediaRules.applyTo(spec.questions) && !MediaRules.applyTo(spec.history)) {
			return next.apply(run);
		}
		return run.runner()
			.threads()
			.offload(Mono
				.fromSupplier(() -> new Intake(run.runner().mediaLimits()).read(spec, run.model().mediaRules())))
			.map(run::under)
			.flatMapMany(next);
	}

	/** Check messages that are added with no run, and give them with their files read. */
	static Mono<Input> admit(List<Message> messages, ToolRunner runner) {
		Input given = new Input(messages, null, runner);
		if (!MediaRules.applyTo(messages)) {
			return Mono.just(given);
		}
		Intake intake = new Intake(runner.mediaLimits());
		return runner.threads().offload(Mono.fromSupplier(() -> new Input(intake.readEarlier(messages), null, runner)));
	}

	private Spec read(Spec spec, MediaRules rules) {
		List<Message> all = spec.messages();
		boolean endsInQuestion = all.get(all.size() - 1).role() == Message.Role.USER;
		int earlier = all.size() - Math.max(spec.questions.size(), endsInQuestion ? 1 : 0);
		Spec read = spec.copy();
		read.questions = all.subList(earlier, all.size())
			.stream()
			.map((question) -> question.withEachFile(this::take))
			.toList();
		rules.fit(read.questions, read.questions.size(), UnaryOperator.identity());
		read.history = readEarlier(all.subList(0, earlier));
		return read;
	}

	private List<Message> readEarlier(List<Message> messages) {
		return messages.stream()
			.map((message) -> message.withUsableFiles((file) -> this.limits.load(file, 0)))
			.toList();
	}

	private Media take(Media file) {
		Media loaded = this.limits.load(file, this.taken);
		this.taken += Math.max(0, loaded.size());
		return loaded;
	}

}
