package dev.toolcall.benchmark.harness;

/**
 * A bean with tool methods. The driver generates these classes, with each library's
 * annotations.
 */
public interface ToolBox {

	/** The most tools in one class. */
	int SIZE = 20;

	/** The package of the generated classes. */
	String PACKAGE = "generated";

	/** What each tool is said to do. */
	String DESCRIPTION = "Get the forecast of one weather station for the next days.";

	/** What the first parameter is said to be. */
	String CITY = "The city and its country";

	/** What the second parameter is said to be. */
	String DAYS = "How many days to look ahead";

	/** What the third parameter is said to be. */
	String UNIT = "The unit of temperature";

	/** The role that a guarded tool demands. */
	String ROLE = "AGENT";

	static String name(int tool) {
		return "forecast" + tool;
	}

	/** Return the simple name of the class that holds the tool. */
	static String className(int tool) {
		return "Tools" + (tool / SIZE);
	}

}
