package dev.toolcall.autoconfigure;

import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.boot.context.properties.bind.DefaultValue;

/**
 * Settings for traces and the log of runs.
 *
 * @param includeContent Whether spans and the DEBUG log hold prompts, answers, arguments,
 * results and error messages.
 */
@ConfigurationProperties("toolcall.observation")
record ObservationProperties(@DefaultValue("false") boolean includeContent) {
}
