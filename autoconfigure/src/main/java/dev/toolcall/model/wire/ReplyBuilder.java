package dev.toolcall.model.wire;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

import dev.toolcall.Internal;
import dev.toolcall.model.Message;
import dev.toolcall.model.ModelEvent;
import dev.toolcall.model.ModelReply;
import dev.toolcall.model.ModelReply.Finish;
import dev.toolcall.model.ProviderData;
import dev.toolcall.model.ToolCall;
import dev.toolcall.model.Usage;
import org.jspecify.annotations.Nullable;

/**
 * Gathers one reply from its pieces, and the events that tell of them.
 */
@Internal
public final class ReplyBuilder {

	private final StringBuilder text = new StringBuilder();

	private final StringBuilder refusal = new StringBuilder(0);

	private final List<Call> calls = new ArrayList<>();

	private final Set<String> callIds = new HashSet<>();

	private @Nullable List<ModelEvent> events;

	private boolean emitting;

	private Progress progress = Progress.NOTHING;

	private Finish finish = Finish.COMPLETE;

	private Usage usage = Usage.NONE;

	private @Nullable String id;

	private @Nullable String model;

	/** Make an event of each piece from now on. */
	public void emitDeltas() {
		this.emitting = true;
	}

	public void text(String piece) {
		this.text.append(piece);
		if (this.emitting && !piece.isEmpty()) {
			emit(new ModelEvent.TextDelta(piece));
		}
	}

	public int textLength() {
		return this.text.length();
	}

	public void reasoning(String piece) {
		if (this.emitting && !piece.isEmpty()) {
			emit(new ModelEvent.ReasoningDelta(piece));
		}
	}

	public void refusal(String piece) {
		this.refusal.append(piece);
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
	 * @param finish how it ended
	 */
	public void finish(Finish finish) {
		if (this.finish == Finish.COMPLETE) {
			this.finish = finish;
		}
	}

	public void id(JsonCursor json) {
		this.id = firstText(this.id, json);
	}

	public void model(JsonCursor json) {
		this.model = firstText(this.model, json);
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
		List<ToolCall> toolCalls = new ArrayList<>(this.calls.size());
		for (Call call : this.calls) {
			toolCalls.add(new ToolCall(call.id(), call.name, call.arguments.toString()));
		}
		boolean refused = !this.refusal.isEmpty();
		return new ModelReply(Message.assistant(this.text.toString(), toolCalls, data),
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

		private final StringBuilder arguments = new StringBuilder();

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
			if (this.settledId != null && ReplyBuilder.this.emitting) {
				emit(new ModelEvent.ToolArgumentsDelta(this.settledId, piece));
			}
		}

		/**
		 * Take the arguments from the provider's final word on them.
		 * @param whole all the arguments
		 */
		public void complete(String whole) {
			if (whole.startsWith(this.arguments.toString())) {
				append(whole.substring(this.arguments.length()));
			}
			else if (!whole.isEmpty()) {
				this.arguments.replace(0, this.arguments.length(), whole);
			}
		}

		public String givenId() {
			return this.givenId;
		}

		public String name() {
			return this.name;
		}

		public CharSequence arguments() {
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
				if (!this.arguments.isEmpty()) {
					emit(new ModelEvent.ToolArgumentsDelta(unique, this.arguments.toString()));
				}
			}
			return unique;
		}

	}

}
