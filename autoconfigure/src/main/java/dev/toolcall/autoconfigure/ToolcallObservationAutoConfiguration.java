package dev.toolcall.autoconfigure;

import dev.toolcall.observation.ObservationInterceptor;
import dev.toolcall.observation.RequestMetersHandler;
import dev.toolcall.observation.RunLog;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.observation.ObservationRegistry;

import org.springframework.beans.factory.ObjectProvider;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBean;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBooleanProperty;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.boot.context.properties.EnableConfigurationProperties;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.util.function.SingletonSupplier;

/**
 * Auto-configuration of traces, metrics and the log of runs.
 */
@AutoConfiguration(
		afterName = { "org.springframework.boot.micrometer.observation.autoconfigure.ObservationAutoConfiguration",
				"org.springframework.boot.micrometer.metrics.autoconfigure.CompositeMeterRegistryAutoConfiguration" })
@ConditionalOnBooleanProperty(name = "toolcall.enabled", matchIfMissing = true)
@EnableConfigurationProperties(ObservationProperties.class)
public final class ToolcallObservationAutoConfiguration {

	@Bean
	@ConditionalOnMissingBean
	RunLog toolcallRunLog(ObservationProperties properties) {
		return new RunLog(properties.includeContent());
	}

	@Bean
	@ConditionalOnBean(ObservationRegistry.class)
	@ConditionalOnMissingBean
	ObservationInterceptor toolcallObservationInterceptor(ObservationRegistry observationRegistry,
			ObservationProperties properties) {
		return new ObservationInterceptor(observationRegistry, properties.includeContent());
	}

	@Configuration(proxyBeanMethods = false)
	@ConditionalOnClass(MeterRegistry.class)
	@ConditionalOnBean({ MeterRegistry.class, ObservationRegistry.class })
	static class RequestMetersConfiguration {

		// The registry is looked up late: its own binders
		// may need the ObservationRegistry.
		@Bean
		@ConditionalOnMissingBean
		RequestMetersHandler toolcallRequestMetersHandler(ObjectProvider<MeterRegistry> meters) {
			return new RequestMetersHandler(SingletonSupplier.of(meters::getObject));
		}

	}

}
