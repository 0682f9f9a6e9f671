package release;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;

/**
 * Prints the public API types of a jar.
 */
public final class ApiTypes {

	private ApiTypes() {
	}

	public static void main(String[] args) throws IOException {
		Library.read(Path.of(args[0]), List.of()).apiTypes().forEach(System.out::println);
	}

}
