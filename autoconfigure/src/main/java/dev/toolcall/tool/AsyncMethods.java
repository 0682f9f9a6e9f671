package dev.toolcall.tool;

import dev.toolcall.Internal;

import org.springframework.core.annotation.AnnotatedElementUtils;
import org.springframework.scheduling.annotation.Async;

/**
 * Knows the tools whose end cannot be waited for.
 */
@Internal
public final class AsyncMethods {

	private AsyncMethods() {
	}

	/** Return whether a tool is an {@code @Async void} method. */
	public static boolean returnsEarly(ToolFunction tool) {
		ToolFunction.BeanMethod bean = tool.method();
		return bean != null && bean.method().getReturnType() == void.class
				&& (AnnotatedElementUtils.hasAnnotation(bean.method(), Async.class)
						|| AnnotatedElementUtils.hasAnnotation(bean.targetClass(), Async.class));
	}

}
