package dev.toolcall.observation;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;

import dev.toolcall.Internal;
import dev.toolcall.model.Usage;
import io.micrometer.common.KeyValue;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.DistributionSummary;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Tag;
import io.micrometer.core.instrument.Tags;
import io.micrometer.observation.Observation;
import io.micrometer.observation.ObservationHandler;

/**
 * Records the tokens of each request, and counts those whose prompt was shortened. It is
 * no {@code MeterObservationHandler}, because of those Spring Boot calls only the first
 * that matches, and the timer would be lost.
 */
@Internal
public final class RequestMetersHandler implements ObservationHandler<Observation.Context> {

	private final Supplier<MeterRegistry> meters;

	public RequestMetersHandler(Supplier<MeterRegistry> meters) {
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
			record(context, "output", Operation.written(usage));
		}
		if (((ModelOperation.Context) context).isShortened()) {
			Counter.builder("toolcall.context.shortened")
				.description("Requests to the model from whose prompt something was left out")
				.tags(tags(context))
				.register(this.meters.get())
				.increment();
		}
	}

	private void record(Observation.Context context, String type, long tokens) {
		DistributionSummary.builder("gen_ai.client.token.usage")
			.description("Tokens of one request to the model")
			.tags(tags(context).and(Attributes.TOKEN_TYPE, type))
			.register(this.meters.get())
			.record((double) tokens);
	}

	/** Return a request's tags, without that of how it ended. */
	private static Tags tags(Observation.Context context) {
		List<Tag> tags = new ArrayList<>();
		for (KeyValue tag : context.getLowCardinalityKeyValues()) {
			if (!tag.getKey().equals(Attributes.ERROR_TYPE)) {
				tags.add(Tag.of(tag.getKey(), tag.getValue()));
			}
		}
		return Tags.of(tags);
	}

}
