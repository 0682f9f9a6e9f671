package release;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

import japicmp.cmp.JApiCmpArchive;
import japicmp.cmp.JarArchiveComparator;
import japicmp.cmp.JarArchiveComparatorOptions;
import japicmp.model.AccessModifier;
import japicmp.model.JApiBehavior;
import japicmp.model.JApiClass;
import japicmp.model.JApiCompatibility;
import japicmp.model.JApiMethod;
import javassist.CtBehavior;
import javassist.CtMember;
import javassist.CtMethod;
import javassist.Modifier;

/**
 * Finds the changes that japicmp calls binary or source incompatible, in the public API.
 * Its own filter for annotations is not used, since it would also hide an
 * {@code @Internal} abstract method that is new in an interface that users implement.
 */
final class SignatureBreaks {

	private final Library released;

	private final Library today;

	private final List<String> breaks = new ArrayList<>();

	private SignatureBreaks(Library released, Library today) {
		this.released = released;
		this.today = today;
	}

	static List<String> between(Library released, Library today) {
		JarArchiveComparatorOptions options = new JarArchiveComparatorOptions();
		options.setAccessModifier(AccessModifier.PROTECTED);
		// What a class inherits from a package-private one shows as synthetic methods.
		options.setIncludeSynthetic(true);
		options.setClassPathMode(JarArchiveComparatorOptions.ClassPathMode.TWO_SEPARATE_CLASSPATHS);
		options.setOldClassPath(released.classPath());
		options.setNewClassPath(today.classPath());
		SignatureBreaks found = new SignatureBreaks(released, today);
		new JarArchiveComparator(options).compare(archive(released), archive(today))
			.stream()
			.filter((type) -> released.isApi(type.getFullyQualifiedName()))
			.forEach(found::checkType);
		return found.breaks;
	}

	private static JApiCmpArchive archive(Library library) {
		return new JApiCmpArchive(library.jar().toFile(), "n/a");
	}

	private void checkType(JApiClass type) {
		String name = type.getFullyQualifiedName();
		if (!this.today.isApi(name)) {
			this.breaks.add(name + ": is no longer public API");
			return;
		}
		report(name, type);
		if (type.getSuperclass().getOldSuperclassName().filter(this.released::isHidden).isEmpty()) {
			report(name, type.getSuperclass());
		}
		type.getInterfaces()
			.stream()
			.filter((implemented) -> !this.released.isHidden(implemented.getFullyQualifiedName()))
			.forEach((implemented) -> report(name + " as " + implemented.getFullyQualifiedName(), implemented));
		type.getConstructors().forEach((each) -> checkMember(each, each.getOldConstructor(), each.getNewConstructor()));
		type.getFields().forEach((each) -> checkMember(each, each.getOldFieldOptional(), each.getNewFieldOptional()));
		type.getMethods().forEach(this::checkMethod);
	}

	// To japicmp, an annotation's attribute is an abstract method, with a default or not.
	private void checkMethod(JApiMethod method) {
		Optional<CtMethod> before = method.getOldMethod();
		Optional<CtMethod> now = method.getNewMethod();
		if (before.isEmpty() && now.filter(SignatureBreaks::hasDefaultValue).isPresent()) {
			return;
		}
		if (before.filter(SignatureBreaks::hasDefaultValue).isPresent()) {
			now.filter((attribute) -> !hasDefaultValue(attribute))
				.ifPresent((attribute) -> this.breaks.add(name(attribute) + ": has lost its default"));
		}
		checkMember(method, before, now);
	}

	private void checkMember(JApiCompatibility changes, Optional<? extends CtMember> before,
			Optional<? extends CtMember> now) {
		if (before.isEmpty()) {
			report(name(now.orElseThrow()), changes);
		}
		else if (isApi(before.get())) {
			report(name(before.get()), changes);
			now.filter((member) -> !isApi(member))
				.ifPresent((member) -> this.breaks.add(name(member) + ": is no longer public API"));
		}
	}

	private void report(String name, JApiCompatibility changes) {
		partsOf(changes).flatMap((part) -> part.getCompatibilityChanges().stream())
			.filter((change) -> !change.isBinaryCompatible() || !change.isSourceCompatible())
			.forEach((change) -> this.breaks.add(name + ": " + change.getType()));
	}

	// A change of type arguments is noted on the parameter or the return type.
	private static Stream<JApiCompatibility> partsOf(JApiCompatibility element) {
		Stream.Builder<JApiCompatibility> parts = Stream.<JApiCompatibility>builder().add(element);
		if (element instanceof JApiBehavior behavior) {
			behavior.getParameters().forEach(parts);
		}
		if (element instanceof JApiMethod method) {
			parts.add(method.getReturnType());
		}
		return parts.build();
	}

	private static boolean isApi(CtMember member) {
		return (Modifier.isPublic(member.getModifiers()) || Modifier.isProtected(member.getModifiers()))
				&& !member.hasAnnotation(Library.INTERNAL);
	}

	private static boolean hasDefaultValue(CtMethod method) {
		return method.getAttribute("AnnotationDefault") != null;
	}

	private static String name(CtMember member) {
		return (member instanceof CtBehavior behavior) ? behavior.getLongName()
				: member.getDeclaringClass().getName() + "." + member.getName();
	}

}
