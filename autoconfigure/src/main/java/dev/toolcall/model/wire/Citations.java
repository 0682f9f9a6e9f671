package dev.toolcall.model.wire;

import java.util.stream.Stream;

import dev.toolcall.Internal;
import dev.toolcall.model.Citation;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;

/**
 * Reads a source in any provider's shape.
 */
@Internal
public final class Citations {

	private Citations() {
	}

	/**
	 * Read one source.
	 * @param source an address, an object, or an object inside a field that its type
	 * names
	 * @return the citation, or null if it says nothing of a source
	 */
	public static @Nullable Citation read(JsonNode source) {
		if (source.isString()) {
			return new Citation(source.asString(), null, null);
		}
		JsonNode inner = source.path(Json.text(source, "type"));
		JsonNode fields = inner.isObject() ? inner : source;
		String url = first(fields, "url", "source");
		String title = first(fields, "title", "document_title", "filename");
		String text = first(fields, "cited_text", "snippet", "content", "quote");
		return (url != null || title != null || text != null) ? new Citation(url, title, text) : null;
	}

	private static @Nullable String first(JsonNode fields, String... names) {
		return Stream.of(names)
			.map((name) -> Json.text(fields, name))
			.filter((text) -> !text.isEmpty())
			.findFirst()
			.orElse(null);
	}

}
