package dev.toolcall.processor;

import javax.annotation.processing.ProcessingEnvironment;
import javax.lang.model.element.Element;
import javax.lang.model.element.TypeElement;
import javax.lang.model.element.VariableElement;
import javax.lang.model.util.ElementFilter;
import javax.lang.model.util.Elements;

import org.jspecify.annotations.Nullable;

/**
 * Finds the documentation comments of elements, on any compiler from Java 17 on.
 */
final class Comments {

	private final Elements elements;

	private final @Nullable SourceComments sources;

	Comments(ProcessingEnvironment environment) {
		this.elements = environment.getElementUtils();
		this.sources = sources(environment);
	}

	Comment of(Element element) {
		String source = this.elements.getDocComment(element);
		if (source != null) {
			return Comment.parse(source, isMarkdown(element), (reference) -> constant(reference, element));
		}
		SourceComments.Found found = (this.sources != null) ? this.sources.before(element) : null;
		return (found != null)
				? Comment.parse(found.source(), found.markdown(), (reference) -> constant(reference, element))
				: Comment.NONE;
	}

	/** Only javac, unwrapped by a build tool, shows its sources. */
	private static @Nullable SourceComments sources(ProcessingEnvironment environment) {
		try {
			return new SourceComments(environment);
		}
		catch (IllegalArgumentException | LinkageError ex) {
			return null;
		}
	}

	/** The method that tells came with Markdown comments, in Java 23. */
	private boolean isMarkdown(Element element) {
		try {
			Object kind = Elements.class.getMethod("getDocCommentKind", Element.class).invoke(this.elements, element);
			return String.valueOf(kind).equals("END_OF_LINE");
		}
		catch (ReflectiveOperationException ex) {
			return false;
		}
	}

	/** Return the value of a constant such as {@code Limits#MAX}, or else its name. */
	private String constant(String reference, Element from) {
		int hash = reference.indexOf('#');
		String owner = reference.substring(0, Math.max(hash, 0));
		String name = reference.substring(hash + 1);
		for (Element scope = from; scope != null; scope = scope.getEnclosingElement()) {
			Element type = owner.isEmpty() ? scope : type(owner, scope);
			if (type instanceof TypeElement found) {
				for (VariableElement field : ElementFilter.fieldsIn(this.elements.getAllMembers(found))) {
					if (field.getSimpleName().contentEquals(name) && field.getConstantValue() != null) {
						return field.getConstantValue().toString();
					}
				}
			}
		}
		return name;
	}

	private @Nullable Element type(String name, Element scope) {
		return scope.getEnclosedElements()
			.stream()
			.filter((member) -> member instanceof TypeElement && member.getSimpleName().contentEquals(name))
			.map(Element.class::cast)
			.findFirst()
			.orElseGet(() -> this.elements.getTypeElement(name));
	}

}
