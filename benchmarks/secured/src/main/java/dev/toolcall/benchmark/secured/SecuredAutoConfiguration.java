package dev.toolcall.benchmark.secured;

import java.util.List;

import dev.toolcall.benchmark.harness.Trial;
import io.micrometer.core.instrument.MeterRegistry;

import org.springframework.beans.factory.annotation.Value;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.context.annotation.Bean;
import org.springframework.security.config.annotation.method.configuration.EnableMethodSecurity;

/** Turns method security on. Spring Boot does so for metrics and observations. */
@AutoConfiguration
@EnableMethodSecurity
public final class SecuredAutoConfiguration {

	@Bean(Trial.SECURED)
	Trial secured(MeterRegistry meters, @Value("${benchmark.timers}") String[] timers,
			@Value("${benchmark.guarded}") boolean guarded) {
		return new SecuredRounds(meters, List.of(timers), guarded);
	}

}
