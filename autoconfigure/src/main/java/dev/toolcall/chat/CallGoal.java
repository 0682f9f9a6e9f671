package dev.toolcall.chat;

import java.util.List;
import java.util.Objects;

import dev.toolcall.chat.ChatException.Reason;
import dev.toolcall.model.Message;
import dev.toolcall.model.ModelException;
import dev.toolcall.model.ToolCall;
import dev.toolcall.model.ToolChoice;
import dev.toolcall.model.wire.CallIds;
import dev.toolcall.model.wire.Json;
import dev.toolcall.tool.ToolCatalog;
import dev.toolcall.tool.ToolError;
import dev.toolcall.tool.ToolFunction;
import dev.toolcall.tool.ToolResult;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;

/**
 * A valid call to one tool: the application's, or one whose arguments are the value to
 * extract.
 */
final class CallGoal implements Goal {

	private static final int RETRIES = 2;

	private final String name;

	private final List<ToolFunction> tools;

	private int misses;

	private boolean forced;

	private boolean modelRefusesForce;

	private CallGoal(String name, List<ToolFunction> tools) {
		this.name = name;
		this.tools = tools;
	}

	static Goal calling(String name) {
		return new CallGoal(name, List.of());
	}

	static Goal extracting(ToolFunction extractor) {
		return new CallGoal(extractor.name(), List.of(extractor));
	}

	/** Return the result that ended a run with this goal. */
	static ToolResult outcome(ChatResult result) {
		return Objects.requireNonNull(result.requireCompleted().outcome());
	}

	static Object extracted(ChatResult result) {
		ToolResult outcome = outcome(result);
		Object value = outcome.value();
		if (value == null) {
			throw new ChatException(Reason.INVALID_OUTPUT, "The model gave no value: " + outcome.content(), result,
					null);
		}
		return value;
	}

	@Override
	public List<ToolFunction> tools() {
		return this.tools;
	}

	@Override
	public String target() {
		return this.name;
	}

	@Override
	public @Nullable String onlyTool() {
		return this.tools.isEmpty() ? this.name : null;
	}

	@Override
	public ToolCatalog narrow(ToolCatalog offered) {
		ToolFunction target = offered.find(this.name);
		if (target == null) {
			throw Offer.notOnOffer(this.name);
		}
		return this.tools.isEmpty() ? new ToolCatalog(List.of(target)) : offered;
	}

	@Override
	public ToolChoice choice(ToolChoice requested, ToolCatalog offered) {
		boolean nothingElse = offered.tools().size() == 1 || requested.mode() == ToolChoice.Mode.NONE;
		boolean insist = nothingElse || (this.misses > 0 && !requested.forced());
		this.forced = insist && !this.modelRefusesForce;
		if (!insist) {
			return requested;
		}
		return this.forced ? ToolChoice.named(this.name) : ToolChoice.auto();
	}

	// Only a value is taken from text. A tool of the application's never runs from one.
	@Override
	public @Nullable ToolCall callMeantBy(String text) {
		if (this.tools.isEmpty()) {
			return null;
		}
		String json = WrittenCalls.unfenced(text);
		JsonNode value = Json.parse(json);
		if (value.isMissingNode() || value.isNull()) {
			return null;
		}
		String arguments = Extractor.arguments(this.tools.get(0).definition(), json);
		return arguments.startsWith("{") ? new ToolCall(CallIds.invent(), this.name, arguments) : null;
	}

	@Override
	public Message objectTo() {
		miss("it answered in words, and did not call '" + this.name + "'.");
		return reminder();
	}

	@Override
	public @Nullable Message recoverFrom(Throwable failure) {
		// Providers word this refusal in many ways, and one request more costs little.
		if (this.forced && failure instanceof ModelException refusal
				&& refusal.reason() == ModelException.Reason.PROVIDER
				&& (refusal.status() == 400 || refusal.status() == 404 || refusal.status() == 422)) {
			this.modelRefusesForce = true;
			return reminder();
		}
		return null;
	}

	@Override
	public @Nullable Conclusion conclude(ReplyCalls calls) {
		ToolError mistake = null;
		for (ToolResult result : calls.results()) {
			boolean aimed = result.name().equals(this.name);
			if (aimed && !isMistake(result)) {
				return new Conclusion(this.tools.isEmpty() ? result.content() : result.arguments(), result);
			}
			mistake = (aimed || (this.forced && isMistake(result))) ? result.error() : mistake;
		}
		if (mistake != null) {
			miss(mistake.message());
		}
		return null;
	}

	private void miss(String problem) {
		if (++this.misses > RETRIES) {
			throw new ChatException(Reason.INVALID_OUTPUT,
					"The model gave no valid output in " + this.misses + " attempts. In the last, " + problem);
		}
	}

	private Message reminder() {
		return Message.user("Answer by calling the '" + this.name + "' tool, and not in words.");
	}

	private static boolean isMistake(ToolResult result) {
		ToolError error = result.error();
		return error != null
				&& (error.type() == ToolError.Type.INVALID_JSON || error.type() == ToolError.Type.VALIDATION_ERROR
						|| error.type() == ToolError.Type.FUNCTION_NOT_FOUND);
	}

}
