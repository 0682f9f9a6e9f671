package dev.toolcall.history;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.function.IntPredicate;

import dev.toolcall.model.Message;
import dev.toolcall.model.Message.Role;
import org.jspecify.annotations.Nullable;

/**
 * Fits one {@link Draft} to a limit. These give way, each only if those before it are not
 * enough:
 * <ol>
 * <li>files before the current run, oldest first, to a note;
 * <li>results before the last reply's, oldest first, to a note;
 * <li>exchanges before the current run, oldest first;
 * <li>the ends of the last reply's results;
 * <li>the ends of long words and arguments in the current run's replies.
 * </ol>
 * A cut stays where it is for as long as the prompt fits, and then frees half of the room
 * at once, so that most prompts begin with the one before.
 */
final class Fitter {

	private final Draft draft;

	private final List<Passage> whole;

	private final List<Passage> noted;

	private final long limit;

	private final long fixed;

	private final int run;

	private final int last;

	/** The tokens before each passage, with all results and with notes. */
	private final long[] wholeBefore;

	private final long[] notedBefore;

	private long summaryRoom;

	Fitter(Draft draft, long limit, long tools, long summaryRoom) {
		this.draft = draft;
		this.whole = new ArrayList<>(draft.passages());
		this.noted = new ArrayList<>(this.whole);
		this.noted.replaceAll(Passage::noted);
		this.limit = limit;
		this.fixed = tools + Tokens.of(draft.instructions());
		this.summaryRoom = summaryRoom;
		this.run = draft.run();
		this.last = this.whole.size() - 1;
		this.wholeBefore = new long[this.whole.size() + 1];
		this.notedBefore = new long[this.whole.size() + 1];
	}

	Prompt fit(@Nullable Cut previous) {
		dropOldFiles();
		for (int i = 0; i < this.run; i++) {
			// What could not be sent even alone must not take all before it along.
			if (this.fixed + this.noted.get(i).tokens() > this.limit) {
				abridge(i);
			}
		}
		sum();
		shortenRun();
		Span span = (previous != null) ? find(previous) : replay();
		return prompt((tokens(span, this.last) <= this.limit) ? span : cut(this.run, this.last));
	}

	/** Drop files until all else would fit, or until only the current run has any. */
	private void dropOldFiles() {
		long over = this.fixed + ((this.draft.summary() != null) ? this.summaryRoom : 0) - this.limit;
		for (Passage passage : this.whole) {
			over += passage.tokens();
		}
		for (int i = 0; i < this.run && over > 0; i++) {
			Passage passage = this.whole.get(i);
			Passage lean = passage.withoutFiles();
			long saved = passage.tokens() - lean.tokens();
			if (saved > 0) {
				over -= saved;
				this.whole.set(i, lean);
				this.noted.set(i, lean.noted());
			}
		}
	}

	/** Shorten the current run, if it is too long with nothing before it. */
	private void shortenRun() {
		Span alone = new Span(this.run, this.last);
		Span least = new Span(this.run, this.last + 1);
		if (tokens(least, this.last) > this.limit) {
			this.summaryRoom = 0;
		}
		if (tokens(least, this.last) > this.limit) {
			for (int i = this.run; i <= this.last; i++) {
				if (this.whole.get(i).role() == Role.ASSISTANT) {
					abridge(i);
				}
			}
			sum();
		}
		if (tokens(alone, this.last) > this.limit) {
			long spare = Math.max(0, this.limit - tokens(least, this.last));
			// Results that cannot be whole anyway leave some room for the past.
			spare -= Math.min(spare / 2, 2 * this.notedBefore[this.run]);
			this.whole.set(this.last, this.whole.get(this.last).clipped(spare));
			sum();
		}
	}

	/**
	 * Find where the last prompt was cut, by going through the turns again. So a history
	 * that the application keeps is cut in the same place from run to run.
	 */
	private Span replay() {
		Span span = new Span(0, 0);
		for (int i = 0, run = 0; i < this.last; i++) {
			Passage passage = this.whole.get(i);
			run = passage.opens() ? i : run;
			if ((passage.role() == Role.USER || passage.hasResults()) && tokens(span, i) > this.limit) {
				span = cut(run, i);
			}
		}
		return span;
	}

	/** Cut the passages up to one, of which those from {@code run} on must stay. */
	private Span cut(int run, int end) {
		int notes = (tokens(new Span(run, end), end) <= this.limit) ? end : end + 1;
		long least = tokens(new Span(run, notes), end);
		long room = Math.max(0, this.limit - least);
		long aim = least + room / 2;
		if (tokens(new Span(0, notes), end) <= Math.min(this.limit, aim + room / 4)) {
			return new Span(0, first(0, notes, (i) -> tokens(new Span(0, i), end) <= aim));
		}
		int from = first(0, run, (i) -> tokens(new Span(i, notes), end) <= aim);
		while (from < run && !this.whole.get(from).opens()) {
			from++;
		}
		if (from == run && run > 0) {
			// A question often refers to the exchange before it, which is worth a smaller
			// step.
			int before = run - 1;
			while (before > 0 && !this.whole.get(before).opens()) {
				before--;
			}
			from = (tokens(new Span(before, notes), end) <= this.limit) ? before : run;
		}
		return new Span(from, notes);
	}

	private long tokens(Span span, int end) {
		int split = Math.min(Math.max(span.from(), span.noted()), end + 1);
		return this.fixed + ((span.from() > 0 || this.draft.summary() != null) ? this.summaryRoom : 0)
				+ (this.notedBefore[split] - this.notedBefore[span.from()])
				+ (this.wholeBefore[end + 1] - this.wholeBefore[split]);
	}

	private Span find(Cut cut) {
		return new Span(first(0, this.run, (i) -> this.whole.get(i).position() >= cut.from()),
				first(0, this.last, (i) -> this.whole.get(i).position() >= cut.noted()));
	}

	private Prompt prompt(Span span) {
		List<Message> messages = new ArrayList<>(this.draft.instructions());
		Summary summary = this.draft.summary();
		Message quoted = (summary != null) ? summary.quoted(this.summaryRoom) : null;
		boolean summarized = quoted != null && Tokens.of(quoted) <= this.summaryRoom;
		if (summarized) {
			messages.add(quoted);
		}
		int leftOut = this.draft.shortening().leftOut();
		int shortened = this.draft.shortening().shortened();
		for (int i = 0; i <= this.last; i++) {
			List<Message> logged = this.draft.passages().get(i).messages();
			if (i < span.from()) {
				leftOut += logged.size();
				continue;
			}
			List<Message> sent = ((i < span.noted()) ? this.noted : this.whole).get(i).messages();
			messages.addAll(sent);
			for (int j = 0; j < sent.size(); j++) {
				shortened += sent.get(j).equals(logged.get(j)) ? 0 : 1;
			}
		}
		return new Prompt(Collections.unmodifiableList(messages),
				this.fixed + Tokens.of(messages.subList(this.draft.instructions().size(), messages.size())),
				new Cut(position(span.from()), position(span.noted())), new Shortening(leftOut, shortened, summarized));
	}

	private int position(int index) {
		return (index > 0) ? this.whole.get(Math.min(index, this.last)).position() : 0;
	}

	private void abridge(int index) {
		Passage abridged = this.whole.get(index).abridged();
		this.whole.set(index, abridged);
		this.noted.set(index, abridged.noted());
	}

	private void sum() {
		for (int i = 0; i <= this.last; i++) {
			this.wholeBefore[i + 1] = this.wholeBefore[i] + this.whole.get(i).tokens();
			this.notedBefore[i + 1] = this.notedBefore[i] + this.noted.get(i).tokens();
		}
	}

	/** Return the first index from which on a test holds, or else the highest. */
	private static int first(int lowest, int highest, IntPredicate test) {
		int low = lowest;
		int high = highest;
		while (low < high) {
			int middle = (low + high) >>> 1;
			if (test.test(middle)) {
				high = middle;
			}
			else {
				low = middle + 1;
			}
		}
		return low;
	}

	/** A {@link Cut} as indexes of passages. */
	private record Span(int from, int noted) {
	}

}
