package release;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

import org.jspecify.annotations.Nullable;

/**
 * Changes a sample library in one way at a time, and holds {@link ApiCheck} to the right
 * verdict on each. The arguments are a jar with {@code @Internal}, and a directory to
 * work in.
 */
public final class ApiSelfTest {

	private static final String SAMPLE = """
			public class Client extends Base implements Cloneable, Plumbing { public Client() {} \
			public void send(String text) {} public List<String> names() { return null; } public int size; \
			public void keep(Set<Long> ids) {} \
			protected void hook() {} @Internal public void wire() {} @Internal public int count; \
			@Internal public Client(int secret) {} @Internal public record Snapshot(int age) {} }
			class Base { public void close() {} }
			@Internal public interface Plumbing { }
			public interface Listener { void heard(); }
			public @interface Marker { String value() default ""; }
			public sealed interface Event { record Began() implements Event {} }
			public enum Status { OPEN }
			public record Usage(long tokens) { }
			public class Spare { }
			@Internal public class Engine { public void turn() {} public static class Gear { public enum Side { LEFT } } }
			class Settings { public record Limits(int most) {} public enum Store { MEMORY, JDBC } }
			{"properties":[{"name":"a.model"},{"name":"a.store","type":"sample.Settings$Store"}]}
			""";

	private static final List<Change> CHANGES = List
		.of(new Change("a removed type", "public class Spare { }", "", "Spare: is no longer"),
				new Change("a removed method", "public void send(String text) {}", "", "METHOD_REMOVED"),
				new Change("a removed protected method", "protected void hook() {}", "", "METHOD_REMOVED"),
				new Change("a removed constructor", "public Client() {}", "", "CONSTRUCTOR_REMOVED"),
				new Change("a removed field", "public int size;", "", "FIELD_REMOVED"),
				new Change("a removed interface", "Cloneable, ", "", "INTERFACE_REMOVED"),
				new Change("a changed parameter", "String text", "Object text", "METHOD_REMOVED"),
				new Change("a removed inherited method", "public void close() {}", "", "METHOD_REMOVED"),
				new Change("a parameter's changed type argument", "Set<Long>", "Set<Short>", "GENERICS_CHANGED"),
				new Change("a result's changed type argument", "List<String>", "List<Object>", "GENERICS_CHANGED"),
				new Change("a new checked exception", "text) {}", "text) throws Exception {}", "CHECKED_EXCEPTION"),
				new Change("a class made final", "public class Spare", "public final class Spare", "NOT_EXTENDABLE"),
				new Change("a type made @Internal", "public class Spare", "@Internal public class Spare",
						"is no longer"),
				new Change("a method made @Internal", "public void send", "@Internal public void send", "is no longer"),
				new Change("a new abstract method", "heard();", "heard(); void left();", "ADDED_TO_INTERFACE"),
				new Change("a new @Internal abstract method", "heard();", "heard(); @Internal void left();",
						"ADDED_TO_INTERFACE"),
				new Change("a new attribute with no default", "String value", "int order(); String value", "order()"),
				new Change("an attribute's lost default", " default \"\"", "", "has lost its default"),
				new Change("a new sealed variant", "record Began", "record Ended() implements Event {} record Began",
						"its variants"),
				new Change("a new hidden variant", "record Began",
						"@Internal record Ended() implements Event {} record Began", "its variants"),
				new Change("a new enum constant", "OPEN", "OPEN, SHUT", "its constants"),
				new Change("a new record component, with the old constructor kept", "tokens) {",
						"tokens, long cost) { public Usage(long tokens) { this(tokens, 0); }", "its components"),
				new Change("a removed property", "{\"name\":\"a.model\"},", "", "a.model: the property is gone"),
				new Change("a property that is no longer bound", "a.model\"",
						"a.model\",\"deprecation\":{\"level\":\"error\"}", "a.model: the property is gone"),
				new Change("a property's removed value", "MEMORY, JDBC", "MEMORY", "a.store: its values"),
				new Change("a new overload", "public int size;", "public int size; public void send(int n) {}", null),
				new Change("a new type", "class Base", "public enum Colour { RED }\nclass Base", null),
				new Change("a new default method", "heard();", "heard(); default void left() {}", null),
				new Change("a new static method", "heard();", "heard(); static void left() {}", null),
				new Change("a new attribute with a default", "String value", "int order() default 0; String value",
						null),
				new Change("a new property", "[{", "[{\"name\":\"a.new\"},{", null),
				new Change("a property's new value", "MEMORY, JDBC", "MEMORY, JDBC, FILE", null),
				new Change("a renamed @Internal type", "Engine", "Motor", null),
				new Change("a renamed @Internal interface of a public class", "Plumbing", "Piping", null),
				new Change("a renamed package-private superclass", "Base", "Root", null),
				new Change("a renamed @Internal method", "wire()", "rewire()", null),
				new Change("a changed @Internal field", "int count", "long count", null),
				new Change("a changed @Internal constructor", "int secret", "long secret", null),
				new Change("a changed @Internal nested type", "int age", "int age, int size", null),
				new Change("a change deep in an @Internal type", "LEFT", "RIGHT", null),
				new Change("a change in a package-private type", "int most", "long most", null));

	private ApiSelfTest() {
	}

	public static void main(String[] args) throws IOException {
		Path work = Files.createDirectories(Path.of(args[1]));
		Library released = SampleLibrary.build(SAMPLE, args[0], Files.createTempDirectory(work, "released"));
		boolean right = true;
		for (Change change : CHANGES) {
			Library changed = SampleLibrary.build(change.applyTo(SAMPLE), args[0],
					Files.createTempDirectory(work, "changed"));
			right &= change.isJudgedRightBy(ApiCheck.breaks(released, changed));
		}
		System.exit(right ? 0 : 1);
	}

	/**
	 * One change to the sample.
	 *
	 * @param name what it is
	 * @param from the text that it replaces
	 * @param to the text that it puts there
	 * @param complaint what the check must say, or null if the change is allowed
	 */
	private record Change(String name, String from, String to, @Nullable String complaint) {

		String applyTo(String sample) {
			if (!sample.contains(this.from)) {
				throw new IllegalStateException("The sample has no '" + this.from + "'");
			}
			return sample.replace(this.from, this.to);
		}

		boolean isJudgedRightBy(List<String> breaks) {
			boolean right = (this.complaint == null) ? breaks.isEmpty() : breaks.toString().contains(this.complaint);
			String claim = "the API check " + ((this.complaint == null) ? "allows " : "fails on ") + this.name;
			System.out.println(right ? "ok: " + claim : "WRONG: expected that " + claim + ", but it found " + breaks);
			return right;
		}

	}

}
