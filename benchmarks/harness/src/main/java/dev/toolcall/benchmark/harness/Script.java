package dev.toolcall.benchmark.harness;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * One conversation. It travels as the user's message, so the mock keeps no state.
 *
 * @param variant tells conversations apart, so that an answer for another one is wrong
 * @param tools the tools that each request must offer
 * @param history the earlier messages that each request must hold, at least
 * @param rounds the number of calls in each reply before the answer
 * @param chunks the pieces of a streamed answer, or 0 if nothing is streamed
 * @param padding characters added to the first argument of each call
 * @param delay the milliseconds that the model takes for each turn
 * @param fault what goes wrong
 * @param files the files that each request must hold, at least
 */
public record Script(int variant, int tools, int history, List<Integer> rounds, int chunks, int padding, int delay,
		Fault fault, int files) {

	/** How the user's message begins. */
	public static final String PREFIX = "Script:";

	/** Three turns and three calls, with 20 tools. */
	public static final Script SMALL = new Script(0, 20, 0, List.of(2, 1), 0, 0, 0, Fault.NONE, 0);

	private static final int MESSAGE_LENGTH = 300;

	private static final int WORDS_UNSTREAMED = 20;

	public static Script parse(String text) {
		String[] parts = text.substring(PREFIX.length()).split("/", -1);
		List<Integer> rounds = Stream.of(parts[3].split("-", -1)).map(Integer::valueOf).toList();
		return new Script(Integer.parseInt(parts[0]), Integer.parseInt(parts[1]), Integer.parseInt(parts[2]), rounds,
				Integer.parseInt(parts[4]), Integer.parseInt(parts[5]), Integer.parseInt(parts[6]),
				Fault.valueOf(parts[7]), Integer.parseInt(parts[8]));
	}

	/** Return the user's message. */
	public String question() {
		String calls = this.rounds.stream().map(String::valueOf).collect(Collectors.joining("-"));
		return PREFIX + Stream
			.of(this.variant, this.tools, this.history, calls, this.chunks, this.padding, this.delay, this.fault,
					this.files)
			.map(String::valueOf)
			.collect(Collectors.joining("/"));
	}

	/**
	 * Return the earlier messages: the user's at even places, the model's at odd ones.
	 */
	public List<String> earlierMessages() {
		String filler = "We spoke of the weather on the coast, and of what to pack. ".repeat(6);
		return IntStream.range(0, this.history)
			.mapToObj((i) -> (i + ". " + filler).substring(0, MESSAGE_LENGTH))
			.toList();
	}

	/** Return the calls of each reply. */
	public List<List<Call>> calls() {
		List<List<Call>> replies = new ArrayList<>();
		int made = 0;
		for (int count : this.rounds) {
			replies.add(IntStream.range(made, made + count).mapToObj(this::call).toList());
			made += count;
		}
		return replies;
	}

	private Call call(int number) {
		String city = "Oslo " + this.variant + "x".repeat(this.padding);
		return new Call("call_" + this.variant + "_" + number, (this.variant + number * 7) % this.tools, city,
				number + 1, this.fault);
	}

	/** Return the answer, in pieces. */
	public List<String> answer() {
		return IntStream.range(0, streamed() ? this.chunks : WORDS_UNSTREAMED)
			.mapToObj((i) -> " w" + (this.variant + i))
			.toList();
	}

	public boolean streamed() {
		return this.chunks > 0;
	}

	public Script withVariant(int variant) {
		return new Script(variant, this.tools, this.history, this.rounds, this.chunks, this.padding, this.delay,
				this.fault, this.files);
	}

	public Script withSize(int tools, int history) {
		return new Script(this.variant, tools, history, this.rounds, this.chunks, this.padding, this.delay, this.fault,
				this.files);
	}

	public Script withRounds(Integer... rounds) {
		return new Script(this.variant, this.tools, this.history, List.of(rounds), this.chunks, this.padding,
				this.delay, this.fault, this.files);
	}

	public Script withStream(int chunks, int padding) {
		return new Script(this.variant, this.tools, this.history, this.rounds, chunks, padding, this.delay, this.fault,
				this.files);
	}

	public Script withDelay(int delay) {
		return new Script(this.variant, this.tools, this.history, this.rounds, this.chunks, this.padding, delay,
				this.fault, this.files);
	}

	public Script withFault(Fault fault) {
		return new Script(this.variant, this.tools, this.history, this.rounds, this.chunks, this.padding, this.delay,
				fault, this.files);
	}

	public Script withFiles(int files) {
		return new Script(this.variant, this.tools, this.history, this.rounds, this.chunks, this.padding, this.delay,
				this.fault, files);
	}

}
