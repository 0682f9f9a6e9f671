package dev.toolcall.model.wire;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

import dev.toolcall.Internal;
import dev.toolcall.model.Citation;
import dev.toolcall.model.Message;
import dev.toolcall.model.ModelEvent;
import dev.toolcall.model.ModelReply;
import dev.toolcall.model.ModelReply.Finish;
import dev.toolcall.model.ProviderData;
import dev.toolcall.model.ReplyNotes;
import dev.toolcall.model.ToolCall;
import dev.toolcall.model.Usage;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;

/**
 * Gathers one reply from its pieces, and the events that tell of them.
 */
@Internal
public final class ReplyBuilder {

	private final StringBuilder text = new StringBuilder();

	private final StringBuilder refusal = new StringBuilder(0);

	private final StringBuilder reasoning = new StringBuilder(0);

	private final List<Citation> citations = new ArrayList<>(0);

	private ThinkTags tags = new ThinkTags(this::answer, this::reasoning);

	private final List<Call> calls = new ArrayList<>();

	private final Set<String> callIds = new HashSet<>();

	private @Nullable List<ModelEvent> events;

	private boolean emitting;

	private Progress progress = Progress.NOTHING;

	private Finish finish = Finish.COMPLETE;

	private boolean paused;

	private boolean promptFiltered;

	private String awaited = "";

	private Usage usage = Usage.NONE;

	private @Nullable String id;

	private @Nullable String model;

	/** Make an event of each piece from now on. */
	public void emitDeltas() {
		this.emitting = true;
	}

	public void text(String piece) {
		this.tags.add(piece);
	}

	private void answer(String piece) {
		this.text.append(piece);
		if (this.emitting && !piece.isEmpty()) {
			emit(new ModelEvent.TextDelta(piece));
		}
	}

	public int textLength() {
		return this.text.length();
	}

	/** Return the whole text, of which no more may come. */
	public String endText() {
		this.tags.end();
		return this.text.toString();
	}

	/** Put another text in the place of all that came, with no event. */
	public void restateText(String whole) {
		this.text.setLength(0);
		this.tags = new ThinkTags(this.text::append, (thought) -> {
		});
		this.tags.add(whole);
	}

	/** Part the reasoning that follows from any that came before. */
	public void reasoningBreak() {
		if (!this.reasoning.isEmpty() && this.reasoning.charAt(this.reasoning.length() - 1) != '\n') {
			reasoning("\n\n");
		}
	}

	public void reasoning(String piece) {
		this.reasoning.append(piece);
		if (this.emitting && !piece.isEmpty()) {
			emit(new ModelEvent.ReasoningDelta(piece));
		}
	}

	public void refusal(String piece) {
		this.refusal.append(piece);
	}

	/** Add the sources in a list, of any provider's shape. */
	public void cite(JsonNode sources) {
		for (JsonNode source : sources) {
			Citation citation = Citations.read(source);
			if (citation != null) {
				this.citations.add(citation);
			}
		}
	}

	/** Note the type of an item that waits for an answer which we cannot give. */
	public void awaits(String type) {
		this.awaited = type;
	}

	/** Take back the calls so far, so that none of them runs. */
	public void withdrawCalls() {
		this.calls.clear();
	}

	/**
	 * End the reply as one that a filter stopped.
	 * @param words what the provider said
	 * @param ofOutput whether it said that the model's output was stopped
	 */
	public void filtered(String words, boolean ofOutput) {
		this.promptFiltered = !ofOutput && this.text.isEmpty() && this.reasoning.isEmpty() && this.calls.isEmpty();
		this.refusal.append(words);
	}

	public Call call() {
		if (!this.calls.isEmpty()) {
			this.calls.get(this.calls.size() - 1).announceIfNamed();
		}
		Call call = new Call();
		this.calls.add(call);
		return call;
	}

	public void usage(Usage usage) {
		this.usage = usage;
	}

	/**
	 * Record how the reply ended. A later word never makes a broken reply complete.
	 * @param reason the provider's word for it
	 */
	public void finish(String reason) {
		if (this.finish == Finish.COMPLETE) {
			this.finish = StopReasons.finish(reason);
			this.paused = StopReasons.isPause(reason);
		}
	}

	public void id(JsonCursor json) {
		this.id = firstText(this.id, json);
	}

	public void model(JsonCursor json) {
		this.model = firstText(this.model, json);
	}

	/** Name the model that took the reply over from the one that began it. */
	public void handOver(String model) {
		this.model = model.isEmpty() ? this.model : model;
	}

	private static @Nullable String firstText(@Nullable String known, JsonCursor json) {
		if (known != null) {
			json.skip();
			return known;
		}
		String text = json.text();
		return text.isEmpty() ? null : text;
	}

	public void reach(Progress progress) {
		if (progress.compareTo(this.progress) > 0) {
			this.progress = progress;
		}
	}

	public boolean reached(Progress progress) {
		return this.progress.compareTo(progress) >= 0;
	}

	/** Return the events since this method was last called. */
	public List<ModelEvent> drain() {
		List<ModelEvent> drained = this.events;
		this.events = null;
		return (drained != null) ? drained : List.of();
	}

	public ModelReply build(@Nullable ProviderData data) {
		String answer = endText();
		boolean refused = !this.refusal.isEmpty();
		List<ToolCall> toolCalls = new ArrayList<>(this.calls.size());
		for (Call call : this.calls) {
			toolCalls.add(call.end());
		}
		ReplyNotes notes = new ReplyNotes(this.reasoning.toString(), List.copyOf(this.citations),
				this.paused && !refused, this.promptFiltered, this.awaited);
		return new ModelReply(Message.assistant(answer, toolCalls, data).withNotes(notes),
				refused ? Finish.REFUSED : this.finish, this.usage, refused ? this.refusal.toString() : null, this.id,
				this.model);
	}

	public void emit(ModelEvent event) {
		if (this.events == null) {
			this.events = new ArrayList<>(2);
		}
		this.events.add(event);
	}

	/**
	 * How much of a reply has come.
	 */
	public enum Progress {

		/** Nothing that has the shape of a reply. */
		NOTHING,

		/** A part. */
		STARTED,

		/** Enough to be whole if the body ends well, though more may follow. */
		SUFFICIENT,

		/** The protocol's last word. */
		ENDED

	}

	/**
	 * One call, whose id is settled when it is first told of.
	 */
	public final class Call {

		private final ArgumentText arguments = new ArgumentText();

		/** The start of the arguments, of which events have told. */
		private final StringBuilder told = new StringBuilder(0);

		private String givenId = "";

		private String name = "";

		private @Nullable String settledId;

		private Call() {
		}

		/**
		 * Fill in what is not known yet.
		 * @param id the provider's id, or an empty text
		 * @param name the tool's name, or an empty text
		 * @return this call
		 */
		public Call identify(String id, String name) {
			this.givenId = this.givenId.isBlank() ? id : this.givenId;
			this.name = this.name.isEmpty() ? name : this.name;
			if (!this.givenId.isBlank()) {
				announceIfNamed();
			}
			return this;
		}

		public void extendName(String piece) {
			this.name += piece;
		}

		public void append(String piece) {
			if (piece.isEmpty()) {
				return;
			}
			announceIfNamed();
			this.arguments.append(piece);
			tell();
		}

		// What may be a slip is held back, so that the events join to what was meant.
		private void tell() {
			if (this.settledId != null && ReplyBuilder.this.emitting) {
				tell(this.settledId, this.arguments.certainFrom(this.told.length()));
			}
		}

		private void tell(String id, String piece) {
			if (!piece.isEmpty()) {
				this.told.append(piece);
				emit(new ModelEvent.ToolArgumentsDelta(id, piece));
			}
		}

		private ToolCall end() {
			String id = id();
			// What is left of a reply that was cut off may only look like a slip.
			String whole = (ReplyBuilder.this.finish == Finish.COMPLETE) ? this.arguments.meant()
					: this.arguments.toString();
			if (ReplyBuilder.this.emitting && whole.startsWith(this.told.toString())) {
				tell(id, whole.substring(this.told.length()));
			}
			return new ToolCall(id, this.name, whole);
		}

		/**
		 * Take the arguments from the provider's final word on them.
		 * @param whole all the arguments
		 */
		public void complete(String whole) {
			String known = this.arguments.toString();
			if (whole.startsWith(known)) {
				append(whole.substring(known.length()));
			}
			else if (!whole.isEmpty() && !ArgumentText.isPlaceholder(whole)) {
				this.arguments.replace(whole);
			}
		}

		public String givenId() {
			return this.givenId;
		}

		public String name() {
			return this.name;
		}

		public ArgumentText arguments() {
			return this.arguments;
		}

		private void announceIfNamed() {
			if (!this.name.isEmpty()) {
				id();
			}
		}

		/** Return the id, which is settled and told of now if it was not before. */
		public String id() {
			if (this.settledId != null) {
				return this.settledId;
			}
			String unique = this.givenId;
			while (unique.isBlank() || !ReplyBuilder.this.callIds.add(unique)) {
				unique = CallIds.invent();
			}
			this.settledId = unique;
			if (ReplyBuilder.this.emitting) {
				emit(new ModelEvent.ToolCallStarted(unique, this.name));
				tell();
			}
			return unique;
		}

	}

}
