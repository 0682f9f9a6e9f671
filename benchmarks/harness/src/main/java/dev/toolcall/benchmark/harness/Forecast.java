package dev.toolcall.benchmark.harness;

/**
 * What every tool returns.
 *
 * @param code depends on the tool and on each argument, which lets the mock check the
 * call
 * @param days the days that were asked for
 */
public record Forecast(String code, int days) {

	static final String SLOW = "slow";

	static final String BROKEN = "broken";

	private static final int SLOW_MILLIS = 200;

	/** The body of every tool. */
	public static Forecast of(int tool, String city, int days, String unit) throws InterruptedException {
		if (unit.equals(SLOW)) {
			Thread.sleep(SLOW_MILLIS);
		}
		if (unit.equals(BROKEN)) {
			throw new IllegalStateException("The script breaks this tool");
		}
		return new Forecast(code(tool, city, days, unit), days);
	}

	static String code(int tool, String city, int days, String unit) {
		return "F" + tool + "_" + city.hashCode() + "_" + days + "_" + unit;
	}

}
