package dev.toolcall.observation;

import java.util.function.Supplier;

import dev.toolcall.Internal;
import dev.toolcall.model.Usage;
import io.micrometer.common.KeyValue;
import io.micrometer.core.instrument.DistributionSummary;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.observation.Observation;
import io.micrometer.observation.ObservationHandler;

/**
 * Records the tokens of each reply. It is no {@code MeterObservationHandler}, because of
 * those Spring Boot calls only the first that matches, and the timer would be lost.
 */
@Internal
public final class TokenUsageHandler implements ObservationHandler<Observation.Context> {

	private final Supplier<MeterRegistry> meters;

	public TokenUsageHandler(Supplier<MeterRegistry> meters) {
		this.meters = meters;
	}

	@Override
	public boolean supportsContext(Observation.Context context) {
		return context instanceof ModelOperation.Context;
	}

	@Override
	public void onStop(Observation.Context context) {
		Usage usage = ((ModelOperation.Context) context).usage();
		if (usage.totalTokens() > 0) {
			record(context, "input", usage.inputTokens());
			record(context, "output", usage.outputTokens());
		}
	}

	private void record(Observation.Context context, String type, long tokens) {
		DistributionSummary.Builder summary = DistributionSummary.builder("gen_ai.client.token.usage")
			.description("Tokens of one request to the model")
			.tag(Attributes.TOKEN_TYPE, type);
		for (KeyValue tag : context.getLowCardinalityKeyValues()) {
			if (!tag.getKey().equals(Attributes.ERROR_TYPE)) {
				summary.tag(tag.getKey(), tag.getValue());
			}
		}
		summary.register(this.meters.get()).record((double) tokens);
	}

}
