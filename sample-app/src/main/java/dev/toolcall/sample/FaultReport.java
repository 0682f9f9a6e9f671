package dev.toolcall.sample;

import jakarta.validation.constraints.NotBlank;
import jakarta.validation.constraints.Pattern;

/**
 * A fault that an operator has reported.
 *
 * @param machineId the machine's id, such as P-101
 * @param symptom what the operator noticed, in a few words
 * @param urgent whether the operator wants it seen to today
 */
public record FaultReport(@Pattern(regexp = "[A-Z]-[0-9]{3}") String machineId, @NotBlank String symptom,
		boolean urgent) {

}
