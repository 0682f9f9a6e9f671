package dev.toolcall.chat;

import java.lang.reflect.Type;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.function.Supplier;

import dev.toolcall.chat.Spec.Decision;
import dev.toolcall.model.Media;
import dev.toolcall.model.Message;
import dev.toolcall.model.ToolChoice;
import dev.toolcall.tool.ToolFunction;
import dev.toolcall.tool.ToolResult;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

import org.springframework.core.ParameterizedTypeReference;
import org.springframework.core.io.Resource;
import org.springframework.util.Assert;

/**
 * What to ask, and how. Immutable: each step returns a new request, so one can be kept
 * and built on. Each call or subscription starts a run, which fails with a
 * {@link ChatException}.
 */
public final class ChatRequest {

	private final Engine engine;

	private final Spec spec;

	ChatRequest(Engine engine, Spec spec) {
		this.engine = engine;
		this.spec = spec;
	}

	/**
	 * Set the system prompt. A stored conversation keeps it until its owner gives
	 * another.
	 */
	public ChatRequest system(String text) {
		Assert.notNull(text, "The system prompt must not be null");
		return with((spec) -> spec.system = text);
	}

	/**
	 * Set the system prompt from a file, which is read now.
	 * @param file text in UTF-8 or UTF-16, with or without a byte-order mark
	 * @return the changed request
	 * @throws java.io.UncheckedIOException if it cannot be read
	 * @throws IllegalArgumentException if it is empty, or in another encoding
	 */
	public ChatRequest system(Resource file) {
		Assert.notNull(file, "The system prompt must not be null");
		return system(PromptFile.read(file));
	}

	/** Add a message from the user, after any {@link #messages(List) history}. */
	public ChatRequest user(String text) {
		Assert.hasText(text, "The user's message must not be blank");
		return with((spec) -> spec.questions = Spec.concat(spec.questions, List.of(Message.user(text))));
	}

	/**
	 * Add a message from the user, with files. One that the model cannot take fails the
	 * run before anything is sent or stored.
	 * @param text what the user said, which may be empty if there is a file
	 * @param media the files
	 * @return the changed request
	 */
	public ChatRequest user(String text, Media... media) {
		Message message = Message.user(text, media);
		return message.media().isEmpty() ? user(text)
				: with((spec) -> spec.questions = Spec.concat(spec.questions, List.of(message)));
	}

	/**
	 * Say that an outsider wrote this request's message, or some of it. Each call to a
	 * tool that is not read-only then waits for approval, for the conversation's life.
	 */
	public ChatRequest untrusted() {
		return with((spec) -> spec.untrusted = true);
	}

	/** Add earlier messages. Calls among them are history, and are never run. */
	public ChatRequest messages(List<Message> messages) {
		return with((spec) -> spec.history = Spec.concat(spec.history, List.copyOf(messages)));
	}

	/** Store the run in a conversation, which is begun if there is none with this id. */
	public ChatRequest conversation(String id) {
		return with((spec) -> spec.conversationId = Spec.checkConversationId(id));
	}

	/** Offer only these tools and groups of the registry: with no arguments, none. */
	public ChatRequest tools(String... namesOrGroups) {
		return with((spec) -> spec.picks = List.of(namesOrGroups));
	}

	/** Offer more tools: objects with {@code @Tool} methods, or {@link ToolFunction}s. */
	public ChatRequest withTools(Object... instances) {
		List<ToolFunction> tools = this.engine.registry().adopt(List.of(instances));
		return with((spec) -> spec.extras = Spec.concat(spec.extras, tools));
	}

	/** Say whether the model must call a tool. A forced choice holds for one turn. */
	public ChatRequest toolChoice(ToolChoice toolChoice) {
		Assert.notNull(toolChoice, "The tool choice must not be null");
		return with((spec) -> spec.toolChoice = toolChoice);
	}

	/** Give tools and filters a value, which the model neither sees nor sets. */
	public ChatRequest context(String key, Object value) {
		Assert.isTrue(key != null && value != null, () -> "Context value '" + key + "' must not be null");
		return with((spec) -> spec.context = Spec.merge(spec.context, Map.of(key, value)));
	}

	/** Ask one of {@code toolcall.models}, with no fallback. A continued run keeps it. */
	public ChatRequest namedModel(String name) {
		Assert.hasText(name, "The model's name must not be blank");
		return with((spec) -> spec.namedModel = name);
	}

	/** Ask another model of the same provider, with no fallback. */
	public ChatRequest model(String model) {
		Assert.hasText(model, "The model's name must not be blank");
		return with((spec) -> spec.model = model);
	}

	/** Set a field of the request's body, such as {@code temperature}. */
	public ChatRequest option(String name, Object value) {
		Assert.isTrue(name != null && value != null, () -> "Option '" + name + "' must not be null");
		return with((spec) -> spec.options = Spec.merge(spec.options, Map.of(name, value)));
	}

	/** Let a pending call run, and continue its conversation. */
	public ChatRequest approve(String pendingId) {
		return decide(new Decision(pendingId, true, ""));
	}

	/**
	 * Refuse a pending call, with a reason for the model, and continue. Whoever asked can
	 * so withdraw a call that another has approved, until it starts.
	 */
	public ChatRequest deny(String pendingId, @Nullable String reason) {
		return decide(new Decision(pendingId, false, Objects.requireNonNullElse(reason, "")));
	}

	/** Return the result of a run, having waited for it. */
	public ChatResult call() {
		return Blocking.awaitRun((started) -> result(AnswerGoal::new, started), "call()", "callAsync() or stream()");
	}

	/** Return the result of a run; cancelling stops the run. */
	public Mono<ChatResult> callAsync() {
		return result(AnswerGoal::new, ChatRequest::unwatched);
	}

	/** Return the events of a run, as they happen; cancelling stops the run. */
	public Flux<ChatEvent> stream() {
		return this.engine.run(this.spec, AnswerGoal::new, true, ChatRequest::unwatched);
	}

	/** Let the model use this request's tools, and then give its answer as a type. */
	public <T> T extract(Class<T> type) {
		return Blocking.awaitRun((started) -> extractType(type, started), "extract()", "extractAsync()");
	}

	/** As {@link #extract(Class)}, for a generic type such as {@code List<Person>}. */
	public <T> T extract(ParameterizedTypeReference<T> type) {
		return Blocking.awaitRun((started) -> extractType(type.getType(), started), "extract()", "extractAsync()");
	}

	/** As {@link #extract(Class)}, without waiting. */
	public <T> Mono<T> extractAsync(Class<T> type) {
		return extractType(type, ChatRequest::unwatched);
	}

	/** As {@link #extract(ParameterizedTypeReference)}, without waiting. */
	public <T> Mono<T> extractAsync(ParameterizedTypeReference<T> type) {
		return extractType(type.getType(), ChatRequest::unwatched);
	}

	/**
	 * Have the model fill in one tool's arguments, run the tool, and ask no more. To get
	 * the model's sentence about it too, use {@link ToolChoice#named(String)}.
	 * @param name the tool's name
	 * @return the result, whose {@link ToolResult#value()} is what the tool returned
	 */
	public ToolResult callTool(String name) {
		return Blocking.awaitRun((started) -> outcome(name, started), "callTool()", "callToolAsync()");
	}

	/** As {@link #callTool(String)}, without waiting. */
	public Mono<ToolResult> callToolAsync(String name) {
		return outcome(name, ChatRequest::unwatched);
	}

	Engine engine() {
		return this.engine;
	}

	Spec spec() {
		return this.spec;
	}

	private Mono<ToolResult> outcome(String name, Consumer<Run> started) {
		return result(() -> CallGoal.calling(name), started).map(CallGoal::outcome);
	}

	@SuppressWarnings("unchecked")
	private <T> Mono<T> extractType(Type type, Consumer<Run> started) {
		ToolFunction extractor = this.engine.extractor(type);
		return result(() -> CallGoal.extracting(extractor), started).map((result) -> (T) CallGoal.extracted(result));
	}

	private Mono<ChatResult> result(Supplier<Goal> goal, Consumer<Run> started) {
		return this.engine.run(this.spec, goal, false, started)
			.last()
			.map((event) -> ((ChatEvent.Completed) event).result());
	}

	/** A subscriber who cancels is told nothing more of its run. */
	private static void unwatched(Run run) {
	}

	private ChatRequest decide(Decision decision) {
		Assert.notNull(decision.pendingId(), "The pending call's id must not be null");
		Assert.isTrue(this.spec.decisions.stream().noneMatch((d) -> d.pendingId().equals(decision.pendingId())),
				"This request has decided that call already");
		return with((spec) -> spec.decisions = Spec.concat(spec.decisions, List.of(decision)));
	}

	private ChatRequest with(Consumer<Spec> change) {
		Spec copy = this.spec.copy();
		change.accept(copy);
		return new ChatRequest(this.engine, copy);
	}

}
