package dev.toolcall.autoconfigure;

import dev.toolcall.tool.ToolDefinitionException;

import org.springframework.boot.diagnostics.AbstractFailureAnalyzer;
import org.springframework.boot.diagnostics.FailureAnalysis;
import org.springframework.core.annotation.Order;

/**
 * Reports a tool that is defined wrongly.
 */
@Order(0)
class ToolDefinitionFailureAnalyzer extends AbstractFailureAnalyzer<ToolDefinitionException> {

	@Override
	protected FailureAnalysis analyze(Throwable rootFailure, ToolDefinitionException cause) {
		return new FailureAnalysis(cause.getMessage(),
				"Correct the tool as described above, or remove it if the model does not need it.", cause);
	}

}
