package release;

import java.util.ArrayList;
import java.util.List;
import java.util.Objects;

import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.ClassNode;

/**
 * Finds changes to what a sealed type, an enum or a record consists of. They stop an
 * exhaustive switch or a record pattern from compiling, and japicmp lets them pass.
 */
final class ClosedTypeBreaks {

	private ClosedTypeBreaks() {
	}

	static List<String> between(Library released, Library today) {
		List<String> breaks = new ArrayList<>();
		for (String name : released.apiTypes()) {
			ClassNode before = released.type(name).orElseThrow();
			today.type(name).ifPresent((now) -> {
				// No application can list the variants if one of them is hidden.
				if (variants(before).stream().allMatch(released::isApi)) {
					compare(name + ": its variants", variants(before), variants(now), breaks);
				}
				compare(name + ": its constants", constants(before), constants(now), breaks);
				compare(name + ": its components", components(before), components(now), breaks);
			});
		}
		return breaks;
	}

	static List<String> constants(ClassNode type) {
		return type.fields.stream()
			.filter((field) -> (field.access & Opcodes.ACC_ENUM) != 0)
			.map((field) -> field.name)
			.sorted()
			.toList();
	}

	// An enum whose constants have bodies is sealed too, which no application can see.
	private static List<String> variants(ClassNode type) {
		return (type.permittedSubclasses == null || (type.access & Opcodes.ACC_ENUM) != 0) ? List.of()
				: type.permittedSubclasses.stream().map(Library::binaryName).sorted().toList();
	}

	private static List<String> components(ClassNode type) {
		return (type.recordComponents == null) ? List.of()
				: type.recordComponents.stream()
					.map((component) -> component.name + " "
							+ Objects.requireNonNullElse(component.signature, component.descriptor))
					.toList();
	}

	private static void compare(String what, List<String> before, List<String> now, List<String> breaks) {
		if (!before.equals(now)) {
			breaks.add(what + " were " + before + ", and are " + now);
		}
	}

}
