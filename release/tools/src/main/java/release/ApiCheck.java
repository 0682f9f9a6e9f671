package release;

import java.io.File;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;

/**
 * Prints how today's jar breaks programs that were written against a released one. The
 * arguments are the released jar, its class path, today's jar and its class path.
 */
public final class ApiCheck {

	private ApiCheck() {
	}

	public static void main(String[] args) throws IOException {
		List<String> breaks = breaks(read(args[0], args[1]), read(args[2], args[3]));
		breaks.forEach(System.err::println);
		System.exit(breaks.isEmpty() ? 0 : 1);
	}

	static List<String> breaks(Library released, Library today) {
		return Stream
			.of(SignatureBreaks.between(released, today), ClosedTypeBreaks.between(released, today),
					PropertyBreaks.between(released, today))
			.flatMap(List::stream)
			.distinct()
			.toList();
	}

	private static Library read(String jar, String classPath) throws IOException {
		return Library.read(Path.of(jar), List.of(classPath.split(File.pathSeparator)));
	}

}
