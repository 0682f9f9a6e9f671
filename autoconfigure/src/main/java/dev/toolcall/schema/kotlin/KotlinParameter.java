package dev.toolcall.schema.kotlin;

import dev.toolcall.Internal;
import org.jspecify.annotations.Nullable;

/**
 * What Kotlin knows of a parameter, and the JVM does not.
 *
 * @param defaulted whether it has a default argument
 * @param nullable whether its type takes null
 * @param valueClass its type if that is a value class, of which the JVM may see only the
 * content
 */
@Internal
public record KotlinParameter(boolean defaulted, boolean nullable, @Nullable Class<?> valueClass) {
}
