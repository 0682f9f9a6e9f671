package dev.toolcall.benchmark.harness;

/**
 * A call that the model makes.
 *
 * @param id the call's id
 * @param tool the tool's number
 * @param city the first argument
 * @param days the second argument
 * @param fault what goes wrong in the conversation
 */
public record Call(String id, int tool, String city, int days, Fault fault) {

	public String name() {
		return (this.fault == Fault.UNKNOWN_TOOL) ? "horoscope" : ToolBox.name(this.tool);
	}

	public String arguments() {
		String fraction = (this.fault == Fault.BAD_ARGUMENTS) ? ".5" : "";
		return "{\"city\":\"%s\",\"days\":%s%s,\"unit\":\"%s\"}".formatted(this.city, this.days, fraction, unit());
	}

	/** Return text that the call's result must hold. */
	public String proof() {
		return switch (this.fault) {
			case BROKEN_TOOL -> "execution_error";
			case UNKNOWN_TOOL -> "function_not_found";
			case BAD_ARGUMENTS -> "validation_error";
			default -> Forecast.code(this.tool, this.city, this.days, unit());
		};
	}

	private String unit() {
		return switch (this.fault) {
			case SLOW_TOOL -> Forecast.SLOW;
			case BROKEN_TOOL -> Forecast.BROKEN;
			default -> "celsius";
		};
	}

}
