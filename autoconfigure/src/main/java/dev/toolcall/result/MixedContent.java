package dev.toolcall.result;

import java.util.List;
import java.util.stream.Collectors;

import dev.toolcall.Internal;
import dev.toolcall.model.Media;

/**
 * A result that is text with files in between, and no JSON.
 *
 * @param parts each a text or a {@link Media}
 */
@Internal
public record MixedContent(List<Object> parts) {

	/** Return the parts, one to a line, with a reference for each file. */
	public String write(ResultFiles files) {
		return this.parts.stream()
			.map((part) -> (part instanceof Media file) ? files.add(file) : part.toString())
			.collect(Collectors.joining("\n"));
	}

}
