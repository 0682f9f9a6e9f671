package dev.toolcall.test;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.function.Function;

import dev.toolcall.chat.Extractor;
import dev.toolcall.model.ChatModel;
import dev.toolcall.model.Media;
import dev.toolcall.model.Message;
import dev.toolcall.model.ModelEvent;
import dev.toolcall.model.ModelException;
import dev.toolcall.model.ModelInfo;
import dev.toolcall.model.ModelReply;
import dev.toolcall.model.ModelReply.Finish;
import dev.toolcall.model.ModelRequest;
import dev.toolcall.model.ScriptMark;
import dev.toolcall.model.ToolCall;
import dev.toolcall.model.ToolDefinition;
import dev.toolcall.model.Usage;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Flux;

import org.springframework.util.Assert;

/**
 * A model that follows a script, one step for each request, and remembers what it was
 * sent. As a bean it replaces the real model. Each method that adds a step returns this
 * same model. A request for a stream gets its reply word by word.
 * <p>
 * A request beyond the script fails its run. In a Spring test, a bean of this type
 * forgets its requests after each test, and a test fails if it leaves steps of its own
 * unused. Elsewhere, call {@link #verify()}.
 */
public final class ScriptedModel implements ChatModel {

	private final Deque<Step> script = new ArrayDeque<>();

	private final List<ModelRequest> requests = new ArrayList<>();

	private int calls;

	private int beyondScript;

	private boolean inTest;

	/** Whether the test has been told of the steps that are left. */
	private boolean reported;

	private ScriptedModel() {
	}

	/** Return a model with an empty script. */
	public static ScriptedModel create() {
		return new ScriptedModel();
	}

	/** Return a call for {@link #callTools(Call...)}. */
	public static Call call(String name, String argumentsJson) {
		return new Call(name, argumentsJson);
	}

	/** Reply with one call. */
	public ScriptedModel callTool(String name, String argumentsJson) {
		return callTools(call(name, argumentsJson));
	}

	/** Reply with several calls at once. */
	public synchronized ScriptedModel callTools(Call... calls) {
		Assert.notEmpty(calls, "Give at least one call");
		List<ToolCall> made = new ArrayList<>();
		for (Call call : calls) {
			this.calls++;
			made.add(new ToolCall("call_" + this.calls, call.name(), call.argumentsJson()));
		}
		return add("call " + made.stream().map(ToolCall::name).toList(),
				(request) -> ModelReply.of(Message.assistant("", made, null), Usage.NONE));
	}

	/**
	 * Reply to {@code extract} with a value.
	 * @param json the value, such as an object for a record or an array for a list; it
	 * need not be valid
	 */
	public synchronized ScriptedModel extraction(String json) {
		this.calls++;
		String id = "call_" + this.calls;
		return add("extraction " + json, (request) -> {
			ToolCall call = new ToolCall(id, Extractor.NAME, extractorArguments(request, json));
			return ModelReply.of(Message.assistant("", List.of(call), null), Usage.NONE);
		});
	}

	/** Reply with an answer. */
	public ScriptedModel answer(String text) {
		return add("answer \"" + text + "\"", (request) -> ModelReply.of(Message.assistant(text), Usage.NONE));
	}

	/** Reply with an answer that is made from the request. */
	public ScriptedModel answerWith(Function<ModelRequest, String> text) {
		return add("answer", (request) -> ModelReply.of(Message.assistant(text.apply(request)), Usage.NONE));
	}

	/** Reply with a text that the token limit cut off. */
	public ScriptedModel truncate(String text) {
		return reply(new ModelReply(Message.assistant(text), Finish.TRUNCATED, Usage.NONE, null, null, null));
	}

	/** Reply with a refusal. */
	public ScriptedModel refuse(String reason) {
		return reply(new ModelReply(Message.assistant(""), Finish.REFUSED, Usage.NONE, reason, null, null));
	}

	/** Reply with exactly this. */
	public ScriptedModel reply(ModelReply reply) {
		return add("reply " + reply.message(), (request) -> reply);
	}

	/** Fail as a provider would, once its retries are spent. */
	public ScriptedModel fail(ModelException.Reason reason, String message) {
		return fail(new ModelException(reason, message));
	}

	/** Fail with exactly this. */
	public ScriptedModel fail(ModelException failure) {
		return add("fail with " + failure.reason(), (request) -> {
			throw failure;
		});
	}

	/** Lose the connection in the middle of a reply. A stream gets the text first. */
	public ScriptedModel breakOffAfter(String text) {
		return add(new Step("break off after \"" + text + "\"", text, (request) -> {
			throw new ModelException(ModelException.Reason.TRANSPORT, "The connection ended before the reply did.");
		}, isInTest()));
	}

	/** Say what the reply that was added last costs. */
	public synchronized ScriptedModel usage(long inputTokens, long outputTokens) {
		Assert.state(!this.script.isEmpty(), "Add a reply before its usage");
		Step step = this.script.removeLast();
		Usage usage = new Usage(inputTokens, outputTokens, 0, 0);
		Function<ModelRequest, ModelReply> priced = step.reply()
			.andThen((reply) -> new ModelReply(reply.message(), reply.finish(), usage, reply.refusal(), reply.id(),
					reply.model()));
		return add(new Step(step.description(), step.preamble(), priced, step.ofTest()));
	}

	/** Return the requests so far, in order. */
	public synchronized List<ModelRequest> requests() {
		return List.copyOf(this.requests);
	}

	/** Return the last request. */
	public synchronized ModelRequest lastRequest() {
		if (this.requests.isEmpty()) {
			throw new AssertionError("The model has had no request");
		}
		return this.requests.get(this.requests.size() - 1);
	}

	/** Return the files of the last request, from users and from tools, in order. */
	public List<Media> media() {
		return lastRequest().messages().stream().flatMap((message) -> message.media().stream()).toList();
	}

	/** Return the names of the tools that the last request offered. */
	public List<String> offeredTools() {
		return lastRequest().tools().stream().map(ToolDefinition::name).toList();
	}

	/** Return the texts of the results that the last request held, in order. */
	public List<String> toolResults() {
		return lastRequest().messages()
			.stream()
			.filter((m) -> m.role() == Message.Role.TOOL)
			.map(Message::text)
			.toList();
	}

	/** Throw an {@link AssertionError} unless the requests used up the script exactly. */
	public synchronized void verify() {
		if (this.beyondScript > 0) {
			throw new AssertionError("The script ran out: " + this.beyondScript + " of " + this.requests.size()
					+ " requests had no step");
		}
		if (!this.script.isEmpty()) {
			this.reported = true;
			throw leftOver(List.copyOf(this.script));
		}
	}

	/** Forget the script and the requests. Steps that are forgotten fail no test. */
	public synchronized ScriptedModel reset() {
		this.script.clear();
		this.requests.clear();
		this.calls = 0;
		this.beyondScript = 0;
		return this;
	}

	@Override
	public Flux<ModelEvent> exchange(ModelRequest request) {
		return Flux.deferContextual((context) -> {
			ScriptMark.in(context).set();
			Step step = next(request);
			return Flux.fromIterable(request.stream() ? words(step.preamble()) : List.of())
				.concatWith(Flux.defer(() -> Flux.fromIterable(events(step.reply().apply(request), request.stream()))));
		});
	}

	@Override
	public ModelInfo info() {
		return ScriptMark.INFO;
	}

	synchronized void beginTest() {
		this.inTest = true;
	}

	/**
	 * Forget what a test added and asked. Steps from outside a test stay, since they may
	 * be meant for the next one.
	 * @return the failure that the test has earned, if any
	 */
	synchronized @Nullable AssertionError endTest() {
		List<Step> unused = this.script.stream().filter(Step::ofTest).toList();
		AssertionError failure = (unused.isEmpty() || this.reported) ? null : leftOver(unused);
		List<Step> kept = this.script.stream().filter((step) -> !step.ofTest()).toList();
		reset();
		this.script.addAll(kept);
		this.inTest = false;
		return failure;
	}

	private AssertionError leftOver(List<Step> steps) {
		return new AssertionError("The ScriptedModel's script has steps left over after " + this.requests.size()
				+ " request(s): " + steps.stream().map(Step::description).toList()
				+ ". If they were not meant to be used, call reset() before the test ends.");
	}

	private synchronized boolean isInTest() {
		return this.inTest;
	}

	private ScriptedModel add(String description, Function<ModelRequest, ModelReply> reply) {
		return add(new Step(description, "", reply, isInTest()));
	}

	private synchronized ScriptedModel add(Step step) {
		this.script.add(step);
		this.reported = false;
		return this;
	}

	private synchronized Step next(ModelRequest request) {
		this.requests.add(request);
		Step step = this.script.poll();
		if (step == null) {
			this.beyondScript++;
			List<Message> messages = request.messages();
			throw new ModelException(ModelException.Reason.CONFIGURATION,
					"The ScriptedModel's script ran out: it has no step for request " + this.requests.size()
							+ ", which ends with " + messages.subList(Math.max(0, messages.size() - 1), messages.size())
							+ ". Add one, such as answer(...).");
		}
		return step;
	}

	private static String extractorArguments(ModelRequest request, String json) {
		ToolDefinition extractor = request.tools()
			.stream()
			.filter((tool) -> tool.name().equals(Extractor.NAME))
			.findFirst()
			.orElseThrow(() -> new ModelException(ModelException.Reason.CONFIGURATION,
					"The ScriptedModel's next step is an extraction, but the request does not come from extract(...)."));
		return Extractor.arguments(extractor, json);
	}

	private static List<ModelEvent> events(ModelReply reply, boolean stream) {
		List<ModelEvent> events = new ArrayList<>();
		if (stream) {
			events.addAll(words(reply.message().text()));
			for (ToolCall call : reply.message().toolCalls()) {
				events.add(new ModelEvent.ToolCallStarted(call.id(), call.name()));
				pieces(call.arguments(), "(?<=[:,])")
					.forEach((piece) -> events.add(new ModelEvent.ToolArgumentsDelta(call.id(), piece)));
			}
		}
		events.add(new ModelEvent.Finished(reply));
		return events;
	}

	private static List<ModelEvent> words(String text) {
		return pieces(text, "(?<= )").stream().<ModelEvent>map(ModelEvent.TextDelta::new).toList();
	}

	private static List<String> pieces(String text, String boundary) {
		return text.isEmpty() ? List.of() : List.of(text.split(boundary, 0));
	}

	/**
	 * One of several calls in a reply.
	 *
	 * @param name the tool's name
	 * @param argumentsJson the arguments, which need not be valid
	 */
	public record Call(String name, String argumentsJson) {
	}

	private record Step(String description, String preamble, Function<ModelRequest, ModelReply> reply, boolean ofTest) {
	}

}
