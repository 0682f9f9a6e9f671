package dev.toolcall.history;

import java.util.ArrayList;
import java.util.List;

import dev.toolcall.Internal;
import dev.toolcall.model.Message;
import dev.toolcall.model.Message.Role;
import org.jspecify.annotations.Nullable;

/**
 * All that a turn could send, before it is fitted: the instructions, and the window
 * without what is barred or summarized.
 */
@Internal
public final class Draft {

	private final List<Message> instructions;

	private final List<Passage> passages;

	private final @Nullable Summary summary;

	private final int windowStart;

	private int question;

	private int leftOut;

	private int withheld;

	/** The index of the passage with which the current run begins. */
	private int run;

	Draft(List<Message> instructions, List<LoggedMessage> window, PromptState state, boolean summarized) {
		this.instructions = instructions;
		this.passages = new ArrayList<>(window.size());
		this.summary = summarized ? state.summary() : null;
		this.windowStart = window.isEmpty() ? 0 : window.get(0).position();
		int start = summarized ? state.firstUnsummarized() : state.start();
		int running = Window.runStart(window);
		int current = 0;
		boolean[] opens = new boolean[window.size()];
		for (int i = 0, first = 0; i < window.size(); i++) {
			LoggedMessage message = window.get(i);
			if (message.isQuestion()) {
				// The system messages and asides just before a question belong to it.
				opens[first] = true;
				current = first;
				this.question = message.position();
			}
			first = (message.isAside() || (message.role() == Role.SYSTEM && !state.bars(message))) ? first : i + 1;
		}
		boolean begun = start <= this.windowStart;
		for (int i = 0; i < window.size(); i++) {
			LoggedMessage message = window.get(i);
			begun |= i == current || (opens[i] && message.position() >= start);
			this.run = (i == current) ? this.passages.size() : this.run;
			List<Message> messages = new ArrayList<>(message.messageCount());
			message.addTo(messages, i >= running);
			// A run that is continued tries its own question again, perhaps on another
			// model.
			boolean barred = state.bars(message) && message.position() != this.question;
			if (!begun || (barred && messages.size() == 1 && !message.isAside())) {
				this.leftOut += messages.size();
			}
			else if (!messages.isEmpty()) {
				Passage passage = new Passage(message.position(), messages, opens[i], message.isAside());
				this.passages.add(barred ? passage.withheld() : passage);
				this.withheld += barred ? Math.max(1, messages.size() - 1) : 0;
			}
		}
	}

	/**
	 * Make the prompt. It is over the limit only if it is the shortest that there is.
	 * @param limit the estimated tokens to keep under
	 * @param tools the tokens of the tools
	 * @param last where the last prompt was cut, if that is known
	 * @param summarizing whether to keep room for a summary
	 */
	public Prompt fit(long limit, long tools, @Nullable Cut last, boolean summarizing) {
		return new Fitter(this, limit, tools, summarizing ? Summary.room(limit) : 0).fit(last);
	}

	/** Return the position of the user's latest message. */
	public int question() {
		return this.question;
	}

	/** Return the position at which the current run begins. */
	public int runStart() {
		return this.passages.get(this.run).position();
	}

	/** Return whether there is anything before the current run. */
	public boolean hasPast() {
		return this.run > 0 || this.summary != null;
	}

	/** Return whether the model has made a reply in the current run. */
	public boolean isUnderWay() {
		return current().stream().anyMatch((passage) -> passage.role() == Role.ASSISTANT);
	}

	/** Return the tokens of the current run, with notes for its results. */
	public long runTokens() {
		return current().stream().map(Passage::noted).mapToLong(Passage::tokens).sum();
	}

	/** Return the positions of the messages that were given for the current run. */
	public List<Integer> runPositions() {
		return current().stream().filter((passage) -> !passage.aside()).map(Passage::position).toList();
	}

	/** Return the positions of what no reply has followed: messages, or else results. */
	public List<Integer> unanswered() {
		List<Integer> positions = new ArrayList<>();
		for (int i = this.passages.size() - 1; i >= 0; i--) {
			Passage passage = this.passages.get(i);
			if (passage.role() != Role.ASSISTANT || (passage.hasResults() && i >= this.run)) {
				positions.add(passage.position());
			}
			if (passage.role() == Role.ASSISTANT) {
				break;
			}
		}
		return positions;
	}

	/** Return the position of the window's first message after the instructions. */
	public int windowStart() {
		return this.windowStart;
	}

	/** Return the position at which the later half of the exchanges begins. */
	public int middle() {
		int index = Math.min(this.passages.size() / 2, this.run);
		while (index < this.run && !this.passages.get(index).opens()) {
			index++;
		}
		return this.passages.get(index).position();
	}

	private List<Passage> current() {
		return this.passages.subList(this.run, this.passages.size());
	}

	List<Message> instructions() {
		return this.instructions;
	}

	List<Passage> passages() {
		return this.passages;
	}

	int run() {
		return this.run;
	}

	@Nullable Summary summary() {
		return this.summary;
	}

	/** Return what is missing already. */
	Shortening shortening() {
		return new Shortening(this.leftOut, this.withheld, false);
	}

}
