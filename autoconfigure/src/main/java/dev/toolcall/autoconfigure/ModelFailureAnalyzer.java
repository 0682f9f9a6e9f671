package dev.toolcall.autoconfigure;

import dev.toolcall.model.ModelException;
import org.jspecify.annotations.Nullable;

import org.springframework.boot.diagnostics.AbstractFailureAnalyzer;
import org.springframework.boot.diagnostics.FailureAnalysis;

/**
 * Reports a model whose settings cannot work, found out by a check at start-up or by a
 * runner's first request. Other failures of a model keep their stack trace.
 */
class ModelFailureAnalyzer extends AbstractFailureAnalyzer<ModelException> {

	@Override
	protected @Nullable FailureAnalysis analyze(Throwable rootFailure, ModelException cause) {
		return switch (cause.reason()) {
			case AUTHENTICATION -> new FailureAnalysis(cause.getMessage(),
					"Set toolcall.api-key to a key that the provider at toolcall.base-url accepts.", cause);
			case CONFIGURATION -> new FailureAnalysis(cause.getMessage(),
					"Correct the model's settings, or the tool, as described above.", cause);
			default -> null;
		};
	}

}
