package dev.toolcall.tool;

import java.lang.annotation.Annotation;
import java.lang.reflect.Method;
import java.lang.reflect.Type;
import java.util.List;

import dev.toolcall.Internal;
import dev.toolcall.schema.Schemas;
import dev.toolcall.schema.json.Binder;
import dev.toolcall.schema.kotlin.KotlinCall;
import dev.toolcall.schema.types.Conventions;
import dev.toolcall.schema.types.TypeModel;
import org.jspecify.annotations.Nullable;

/**
 * What a method tells a model, and the way from the model's text to its arguments.
 *
 * @param description what the method's documentation says, or an empty text
 * @param binder gives the method's arguments, with null for each that is supplied
 */
@Internal
public record MethodSignature(String description, Binder<@Nullable Object[]> binder) {

	private static final Conventions CONVENTIONS = new ToolConventions();

	/**
	 * Read a method.
	 * @throws IllegalArgumentException if it cannot be a tool
	 */
	static MethodSignature of(Method method, Class<?> targetClass, SuppliedParameters supplied, Schemas schemas) {
		KotlinCall.assertPossible(method);
		TypeModel types = schemas.types(CONVENTIONS);
		return new MethodSignature(types.description(method, targetClass),
				types.forMethod(method, targetClass, supplied.indexes()));
	}

	/**
	 * Compile a type to be extracted. One that is no JSON object is wrapped in a
	 * property, and unwrapped on binding.
	 * @param type the type
	 * @param schemas the application's set-up
	 * @return the binder
	 * @throws IllegalArgumentException if the type cannot be described
	 */
	public static Binder<Object> forType(Type type, Schemas schemas) {
		return schemas.types(CONVENTIONS).forType(type);
	}

	private static final class ToolConventions implements Conventions {

		@Override
		public @Nullable Hint hint(Annotation annotation) {
			if (!(annotation instanceof ToolParam param)) {
				return null;
			}
			return new Hint(param.name(), param.description().isEmpty() ? param.value() : param.description(),
					param.defaultValue().equals(ToolParam.NO_DEFAULT) ? null : param.defaultValue(), param.required(),
					List.of(param.allowed()), param.unwrap());
		}

		@Override
		public @Nullable String messageForModel(Throwable failure) {
			return (failure instanceof ToolException) ? failure.getMessage() : null;
		}

	}

}
