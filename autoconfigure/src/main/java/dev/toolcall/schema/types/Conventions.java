package dev.toolcall.schema.types;

import java.lang.annotation.Annotation;
import java.util.List;

import dev.toolcall.Internal;
import org.jspecify.annotations.Nullable;

/**
 * The annotations and exceptions that have a meaning to this package's caller.
 */
@Internal
public interface Conventions {

	/** Return what an annotation says of a value, or null if it is not the caller's. */
	@Nullable Hint hint(Annotation annotation);

	/** Return an exception's message if it is meant for the model, else null. */
	@Nullable String messageForModel(Throwable failure);

	/**
	 * What is declared of a parameter or property. An empty name or description is none.
	 *
	 * @param name the name in JSON
	 * @param description what the value means
	 * @param defaultValue the value when it is left out: plain text, or JSON
	 * @param required whether it must be given, if nothing else makes it optional
	 * @param allowed the only values accepted, if there are any
	 * @param unwrap whether its properties stand in its place
	 */
	record Hint(String name, String description, @Nullable String defaultValue, boolean required, List<String> allowed,
			boolean unwrap) {

		static final Hint NONE = new Hint("", "", null, true, List.of(), false);

	}

}
