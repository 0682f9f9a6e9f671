package dev.toolcall.autoconfigure;

import java.util.Map;

import org.junit.jupiter.api.Test;

import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.boot.context.properties.source.MapConfigurationPropertySource;

import static org.assertj.core.api.Assertions.assertThat;

class ConversationPropertiesTests {

	@Test
	void numberWithNoUnitDoesNotMeanMilliseconds() {
		Map<String, String> values = Map.of("c.retention", "30", "c.lease", "20", "c.approval-expiry", "2");
		ConversationProperties properties = new Binder(new MapConfigurationPropertySource(values))
			.bind("c", ConversationProperties.class)
			.get();
		assertThat(properties.retention()).hasDays(30);
		assertThat(properties.lease()).hasSeconds(20);
		assertThat(properties.approvalExpiry()).hasDays(2);
	}

}
