package dev.toolcall.history;

import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;

import dev.toolcall.conversation.AsciiJson;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ArrayNode;
import tools.jackson.databind.node.ObjectNode;

/**
 * The part of the {@link StoredFormat} that spells a grant.
 */
final class GrantFormat {

	private GrantFormat() {
	}

	static void write(Grant grant, ObjectNode json) {
		json.put("system", grant.system()).put("namedModel", grant.namedModel()).put("model", grant.model());
		write(grant.tools().names(), json.putArray("tools"));
		write(grant.tools().requested(), json.putArray("requested"));
		ObjectNode context = KeptValues.write(grant.context());
		json.set("context", context);
		json.set("options", KeptValues.write(grant.options()));
		Set<String> unkept = new TreeSet<>(grant.unkept());
		unkept.addAll(grant.context().keySet());
		unkept.removeIf(context::has);
		if (!unkept.isEmpty()) {
			write(unkept, json.putArray("unkept"));
		}
		if (grant.tools().exact()) {
			json.put("exact", true);
		}
		Grant.Guest guest = grant.guest();
		if (guest != null) {
			json.putObject("guest").put("name", guest.name()).removeNulls();
		}
		json.removeNulls();
	}

	static Grant read(JsonNode json) {
		return new Grant(json.has("guest") ? new Grant.Guest(AsciiJson.optional(json.get("guest"), "name")) : null,
				new Grant.Tools(names(json.required("tools")), names(json.required("requested")), json.has("exact")),
				AsciiJson.optional(json, "system"), KeptValues.read(json.required("context")),
				names(json.path("unkept")), AsciiJson.optional(json, "namedModel"), AsciiJson.optional(json, "model"),
				KeptValues.read(json.required("options")));
	}

	private static void write(Set<String> names, ArrayNode json) {
		names.stream().sorted().forEach(json::add);
	}

	private static Set<String> names(JsonNode array) {
		return array.valueStream().map(JsonNode::stringValue).collect(Collectors.toUnmodifiableSet());
	}

}
