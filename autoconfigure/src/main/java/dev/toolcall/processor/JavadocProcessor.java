package dev.toolcall.processor;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;

import javax.annotation.processing.AbstractProcessor;
import javax.annotation.processing.RoundEnvironment;
import javax.annotation.processing.SupportedAnnotationTypes;
import javax.lang.model.SourceVersion;
import javax.lang.model.element.Element;
import javax.lang.model.element.ElementKind;
import javax.lang.model.element.ExecutableElement;
import javax.lang.model.element.Modifier;
import javax.lang.model.element.TypeElement;
import javax.lang.model.element.VariableElement;
import javax.lang.model.type.ArrayType;
import javax.lang.model.type.DeclaredType;
import javax.lang.model.type.TypeMirror;
import javax.lang.model.util.ElementFilter;
import javax.tools.Diagnostic;
import javax.tools.StandardLocation;

import dev.toolcall.schema.types.Javadocs;

/**
 * Records each class's Javadoc as plain text beside it, so that tools and their
 * parameters can be described by it at run time.
 * <p>
 * Every class is recorded, not only those with tools: an incremental build compiles a
 * parameter's type without the tool that takes it, and nothing marks a type that is
 * extracted or a class whose public methods are registered.
 */
@SupportedAnnotationTypes("*")
public final class JavadocProcessor extends AbstractProcessor {

	private static final String AOT_GENERATED = "org.springframework.aot.generate.Generated";

	private final Set<String> typeNames = new LinkedHashSet<>();

	/** Create the processor, as a compiler does. */
	public JavadocProcessor() {
	}

	@Override
	public SourceVersion getSupportedSourceVersion() {
		return SourceVersion.latestSupported();
	}

	@Override
	public boolean process(Set<? extends TypeElement> annotations, RoundEnvironment round) {
		ElementFilter.typesIn(round.getRootElements())
			.stream()
			.filter((type) -> !isAotGenerated(type))
			.forEach((type) -> this.typeNames.add(type.getQualifiedName().toString()));
		// Only now are the types known that other processors generate
		if (round.processingOver()) {
			Comments comments = new Comments(this.processingEnv);
			for (String name : this.typeNames) {
				TypeElement type = this.processingEnv.getElementUtils().getTypeElement(name);
				if (type != null) {
					record(type, comments);
				}
			}
		}
		return false;
	}

	/** Spring AOT's sources are full of Javadoc, and none of it describes a tool. */
	private static boolean isAotGenerated(TypeElement type) {
		return type.getAnnotationMirrors()
			.stream()
			.anyMatch((annotation) -> AOT_GENERATED.equals(canonicalName(annotation.getAnnotationType())));
	}

	private void record(TypeElement type, Comments comments) {
		Map<String, String> texts = new TreeMap<>();
		Comment own = comments.of(type);
		texts.put(Javadocs.TYPE_KEY, own.text());
		for (Element member : type.getEnclosedElements()) {
			if (member instanceof TypeElement nested) {
				record(nested, comments);
			}
			else if (member.getKind() == ElementKind.FIELD && !member.getModifiers().contains(Modifier.STATIC)) {
				String name = member.getSimpleName().toString();
				texts.put(name, own.parameters().getOrDefault(name, comments.of(member).text()));
			}
			else if (member instanceof ExecutableElement method && !method.getModifiers().contains(Modifier.PRIVATE)) {
				record(method, comments.of(method), texts);
			}
		}
		texts.values().removeIf(String::isEmpty);
		write(type, texts);
	}

	private void record(ExecutableElement method, Comment comment, Map<String, String> texts) {
		boolean constructor = method.getKind() == ElementKind.CONSTRUCTOR;
		List<? extends VariableElement> parameters = method.getParameters();
		String key = parameters.stream()
			.map((parameter) -> canonicalName(this.processingEnv.getTypeUtils().erasure(parameter.asType())))
			.collect(Collectors.joining(",", (constructor ? "new" : method.getSimpleName()) + "(", ")"));
		if (!constructor) {
			texts.put(key, comment.text());
		}
		for (int i = 0; i < parameters.size(); i++) {
			texts.put(key + "#" + i,
					comment.parameters().getOrDefault(parameters.get(i).getSimpleName().toString(), ""));
		}
	}

	/** A mirror's own text would include its type annotations. */
	private static String canonicalName(TypeMirror type) {
		if (type instanceof ArrayType array) {
			return canonicalName(array.getComponentType()) + "[]";
		}
		if (type instanceof DeclaredType declared && declared.asElement() instanceof TypeElement element) {
			return element.getQualifiedName().toString();
		}
		return type.getKind().name().toLowerCase(Locale.ROOT);
	}

	private void write(TypeElement type, Map<String, String> texts) {
		String path = Javadocs.LOCATION + this.processingEnv.getElementUtils().getBinaryName(type) + ".properties";
		if (texts.isEmpty() && !exists(path)) {
			return;
		}
		// Properties.store would add the time, and builds should be reproducible
		StringBuilder content = new StringBuilder();
		texts.forEach((key, text) -> content.append(key)
			.append('=')
			.append(text.replace("\\", "\\\\").replace("\n", "\\n").replace("\r", "\\r"))
			.append('\n'));
		try (OutputStream file = this.processingEnv.getFiler()
			.createResource(StandardLocation.CLASS_OUTPUT, "", path, type)
			.openOutputStream()) {
			file.write(content.toString().getBytes(StandardCharsets.UTF_8));
		}
		catch (IOException ex) {
			this.processingEnv.getMessager()
				.printMessage(Diagnostic.Kind.ERROR, "Could not write " + path + ": " + ex.getMessage(), type);
		}
	}

	/**
	 * Return whether an earlier build left a file, which must not outlive its Javadoc.
	 */
	private boolean exists(String path) {
		try {
			return this.processingEnv.getFiler()
				.getResource(StandardLocation.CLASS_OUTPUT, "", path)
				.getLastModified() > 0;
		}
		catch (IOException ex) {
			return false;
		}
	}

}
