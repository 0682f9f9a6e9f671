package dev.toolcall.schema.raw;

import java.util.ArrayList;
import java.util.List;

import com.networknt.schema.Error;
import com.networknt.schema.ExecutionConfig;
import com.networknt.schema.ExecutionContext;
import com.networknt.schema.Schema;
import dev.toolcall.schema.json.Check;
import dev.toolcall.schema.json.JsonText;
import tools.jackson.databind.JsonNode;

/**
 * One run of a raw schema over a value, bounded in work and in errors kept. The validator
 * tries every branch of a union in full, which nested values make exponential.
 */
final class BoundedValidation extends ExecutionContext {

	private static final int MAX_STEPS = 2_000_000;

	private final List<Error> kept = new ArrayList<>();

	private int steps;

	private int dropped;

	private BoundedValidation(ExecutionConfig config) {
		super(config);
		setErrors(this.kept);
	}

	static BoundedValidation run(Schema schema, ExecutionConfig config, JsonNode value) {
		BoundedValidation validation = new BoundedValidation(config);
		schema.validate(validation, value);
		return validation;
	}

	/** Return how many errors were found beyond those that were kept. */
	int dropped() {
		return this.dropped;
	}

	@Override
	public void evaluationPathAddLast(String keyword) {
		if (++this.steps > MAX_STEPS) {
			throw JsonText.pastLimit("checking them takes more than " + MAX_STEPS + " steps");
		}
		super.evaluationPathAddLast(keyword);
	}

	@Override
	@SuppressWarnings("ReferenceEquality")
	public void addError(Error error) {
		// Any other list is that of a branch, whose errors decide between branches
		if (getErrors() == this.kept && this.kept.size() >= Check.MAX_LISTED) {
			this.dropped++;
		}
		else {
			super.addError(error);
		}
	}

}
