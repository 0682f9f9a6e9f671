package dev.toolcall.history;

import java.util.Objects;
import java.util.stream.Collectors;

import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/**
 * The stored form of a {@link PromptState}: one field of the head's state, which is
 * absent until there is something to say.
 */
final class PromptStateFormat {

	private PromptStateFormat() {
	}

	static void write(PromptState state, ObjectNode head) {
		if (state.equals(PromptState.EMPTY)) {
			return;
		}
		ObjectNode json = head.putObject("prompt").put("start", state.start()).put("stopped", state.stopped());
		state.barred().stream().sorted().forEach(json.putArray("barred")::add);
		Fit fit = state.fit();
		if (fit != null) {
			Cut cut = Objects.requireNonNullElse(fit.cut(), Cut.NONE);
			ObjectNode fields = json.putObject("fit").put("target", fit.target()).put("answerer", fit.answerer());
			fields.put("limit", fit.limit()).put("percent", fit.percent());
			fields.put("from", cut.from()).put("noted", cut.noted());
		}
		Summary summary = state.summary();
		if (summary != null) {
			json.putObject("summary").put("text", summary.text()).put("end", summary.end());
		}
	}

	static PromptState read(JsonNode head) {
		JsonNode json = head.get("prompt");
		if (json == null) {
			return PromptState.EMPTY;
		}
		JsonNode summary = json.get("summary");
		return new PromptState(fit(json.get("fit")),
				(summary != null) ? new Summary(summary.required("text").stringValue(), number(summary, "end")) : null,
				json.required("barred").valueStream().map(JsonNode::intValue).collect(Collectors.toSet()),
				number(json, "start"), json.required("stopped").booleanValue());
	}

	private static @Nullable Fit fit(@Nullable JsonNode json) {
		return (json == null) ? null
				: new Fit(json.required("target").stringValue(), json.required("answerer").stringValue(),
						json.required("limit").longValue(), number(json, "percent"),
						new Cut(number(json, "from"), number(json, "noted")));
	}

	private static int number(JsonNode json, String name) {
		return json.required(name).intValue();
	}

}
