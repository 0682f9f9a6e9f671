package release;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/**
 * Finds the properties that are gone, and the values that a property of an enum type no
 * longer takes.
 */
final class PropertyBreaks {

	private PropertyBreaks() {
	}

	static List<String> between(Library released, Library today) {
		List<String> breaks = new ArrayList<>();
		Map<String, List<String>> kept = properties(today);
		properties(released).forEach((name, before) -> {
			List<String> now = kept.get(name);
			if (now == null) {
				breaks.add(name + ": the property is gone");
			}
			else if (!now.isEmpty() && !now.containsAll(before)) {
				breaks.add(name + ": its values were " + before + ", and are " + now);
			}
		});
		return breaks;
	}

	/**
	 * Return each property, with its values if it has one of our enums as its type. Boot
	 * calls a property that is no longer bound deprecated at the level "error".
	 */
	private static Map<String, List<String>> properties(Library library) {
		Map<String, List<String>> properties = new TreeMap<>();
		library.metadata()
			.path("properties")
			.valueStream()
			.filter((property) -> !property.at("/deprecation/level").asString("").equals("error"))
			.forEach((property) -> properties.put(property.path("name").asString(),
					library.type(property.path("type").asString(""))
						.map(ClosedTypeBreaks::constants)
						.orElse(List.of())));
		return properties;
	}

}
