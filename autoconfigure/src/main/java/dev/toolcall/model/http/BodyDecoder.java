package dev.toolcall.model.http;

import java.util.List;
import java.util.stream.Stream;

import dev.toolcall.model.ModelEvent;
import dev.toolcall.model.http.HttpFailures.Failure;
import dev.toolcall.model.wire.Codec;
import dev.toolcall.model.wire.JsonCursor;
import dev.toolcall.model.wire.ProviderError;
import dev.toolcall.model.wire.ReplyBuilder;
import dev.toolcall.model.wire.ReplyBuilder.Progress;
import dev.toolcall.model.wire.ReplyReader;
import io.netty.buffer.ByteBuf;
import org.jspecify.annotations.Nullable;
import tools.jackson.core.JacksonException;
import tools.jackson.core.exc.UnexpectedEndOfInputException;

/**
 * Turns one response's body into events. Its first byte says what it is, whatever was
 * asked for and however it is labelled. A failure is kept until the events before it are
 * out.
 */
final class BodyDecoder {

	static final int MAX_ERROR_BYTES = 64 * 1024;

	private final Bytes input = new Bytes();

	private final ReplyBuilder reply = new ReplyBuilder();

	private final ReplyReader reader;

	private final HttpFailures failures;

	private final int status;

	private final boolean deltas;

	private long allowance;

	private Shape shape;

	private @Nullable EventSplitter events;

	private @Nullable Failure failure;

	private boolean filtered;

	BodyDecoder(Codec.Encoded request, boolean deltas, int status, long maxSize, HttpFailures failures) {
		this.reader = request.readers().apply(this.reply);
		this.deltas = deltas;
		this.status = status;
		this.allowance = maxSize;
		this.failures = failures;
		this.shape = (status >= 300) ? Shape.OTHER : Shape.UNKNOWN;
	}

	List<ModelEvent> read(ByteBuf buffer) {
		try {
			this.allowance -= buffer.readableBytes();
			if (this.failure == null && !isEnded()) {
				this.input.append(buffer);
				advance();
			}
		}
		catch (ProviderError | JacksonException ex) {
			reject(ex);
		}
		return this.reply.drain();
	}

	private void advance() {
		if (this.shape == Shape.UNKNOWN) {
			sniff();
		}
		if (this.shape == Shape.OTHER) {
			this.failure = (this.input.length() > MAX_ERROR_BYTES) ? notAReply() : null;
		}
		else if (this.allowance < 0) {
			this.failure = this.failures.tooLarge();
		}
		else if (this.events != null) {
			this.events.split();
		}
	}

	private void sniff() {
		byte[] bytes = this.input.array();
		int first = 0;
		// Negative bytes are those of a byte order mark.
		while (first < this.input.length() && bytes[first] <= ' ') {
			first++;
		}
		this.input.dropFirst(first);
		if (this.input.length() == 0) {
			return;
		}
		String start = (bytes[0] == '{') ? "{" : this.input.text("retry:".length());
		if (bytes[0] == '{') {
			this.shape = Shape.JSON;
		}
		else if (Stream.of("data:", "event:", "id:", "retry:", "error:", ":").anyMatch(start::startsWith)) {
			this.shape = Shape.EVENTS;
			this.events = new EventSplitter(this.input, this.reader);
			if (this.deltas) {
				this.reply.emitDeltas();
			}
		}
		else if (this.input.length() >= "retry:".length()) {
			this.shape = Shape.OTHER;
		}
	}

	/** Whether the protocol's last word has come, so that the rest does not matter. */
	boolean isEnded() {
		return this.reply.reached(Progress.ENDED);
	}

	@Nullable Failure failure() {
		return this.failure;
	}

	void broke(Throwable cause) {
		if (this.failure == null && !isEnded()) {
			this.failure = (this.status >= 300) ? notAReply() : this.failures.broken(cause);
		}
	}

	/** Read what is left, and return the last events unless there is a failure. */
	List<ModelEvent> end() {
		try {
			if (this.failure == null && !isEnded()) {
				readRest();
			}
			if (this.failure == null && !this.filtered) {
				this.reply.emit(new ModelEvent.Finished(this.reply.build(this.reader.finish())));
			}
		}
		catch (ProviderError ex) {
			reject(ex);
		}
		catch (JacksonException ex) {
			boolean cut = this.events != null || ex instanceof UnexpectedEndOfInputException
					|| !this.input.endsWith('}');
			this.failure = cut ? this.failures.endedEarly() : this.failures.malformed();
		}
		if (this.events != null) {
			this.events.close();
		}
		if (this.filtered) {
			this.reply.emit(new ModelEvent.Finished(this.reply.build(null)));
		}
		return this.reply.drain();
	}

	private void readRest() {
		if (this.events != null) {
			this.events.end();
		}
		else if (this.shape == Shape.JSON) {
			try (JsonCursor json = new JsonCursor(this.input.array(), this.input.length())) {
				json.next();
				this.reader.whole(json);
				if (json.next()) {
					// The first of several documents would be only a part of the answer.
					this.failure = this.failures.malformed();
					return;
				}
			}
		}
		if (!this.reply.reached(Progress.SUFFICIENT)) {
			boolean cut = this.shape == Shape.EVENTS || this.shape == Shape.UNKNOWN;
			this.failure = cut ? this.failures.endedEarly() : notAReply();
		}
	}

	private void reject(RuntimeException ex) {
		this.failure = (ex instanceof ProviderError error) ? reported(ErrorReport.of(0, error.error()))
				: this.failures.malformed();
	}

	/** Return the failure, or null if the error is a filter's, and so a refusal. */
	private @Nullable Failure reported(ErrorReport report) {
		if (report.isRejectedCall() && report.generation().isBlank()) {
			// What a stream has sent already is not repeated in its error.
			return this.failures.reported(new ErrorReport(report.status(), report.kind(), report.message(),
					report.requestId(), this.reply.endText()));
		}
		if (!report.isFiltered()) {
			return this.failures.reported(report);
		}
		this.filtered = true;
		this.reply.filtered(this.failures.refusal(report), report.isAboutOutput());
		this.reply.reach(Progress.ENDED);
		return null;
	}

	private @Nullable Failure notAReply() {
		if (this.status >= 300 && this.status < 400) {
			return this.failures.redirected();
		}
		String text = this.input.text(MAX_ERROR_BYTES);
		ErrorReport report = ErrorReport.of((this.status >= 400) ? this.status : 0, text);
		boolean known = report.status() != 0 || !report.kind().isBlank();
		return known ? reported(report) : this.failures.noReply(text);
	}

	private enum Shape {

		UNKNOWN, JSON, EVENTS, OTHER

	}

}
