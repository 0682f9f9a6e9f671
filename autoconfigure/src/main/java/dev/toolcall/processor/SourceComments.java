package dev.toolcall.processor;

import java.io.IOException;

import javax.annotation.processing.ProcessingEnvironment;
import javax.lang.model.element.Element;
import javax.lang.model.util.Elements;

import com.sun.source.tree.CompilationUnitTree;
import com.sun.source.util.TreePath;
import com.sun.source.util.Trees;
import org.jspecify.annotations.Nullable;

/**
 * Reads from the source the comments that javac does not hand over: {@code ///} before
 * Java 23, and one that stands before a record's component.
 */
final class SourceComments {

	private final Trees trees;

	private final Elements elements;

	private @Nullable CompilationUnitTree unit;

	private String source = "";

	SourceComments(ProcessingEnvironment environment) {
		this.trees = Trees.instance(environment);
		this.elements = environment.getElementUtils();
	}

	@Nullable Found before(Element element) {
		TreePath path = (this.elements.getOrigin(element) == Elements.Origin.EXPLICIT) ? this.trees.getPath(element)
				: null;
		if (path == null) {
			return null;
		}
		String source = source(path.getCompilationUnit());
		int end = (int) this.trees.getSourcePositions().getStartPosition(path.getCompilationUnit(), path.getLeaf());
		if (end > source.length()) {
			return null;
		}
		while (end > 0 && Character.isWhitespace(source.charAt(end - 1))) {
			end--;
		}
		return source.startsWith("*/", end - 2) ? traditional(source, end - 2) : markdown(source, end);
	}

	private static @Nullable Found traditional(String source, int end) {
		int start = source.lastIndexOf("/*", end - 1);
		if (!source.startsWith("/**", start) || start + 3 > end) {
			return null;
		}
		return new Found(source.substring(start + 3, end).replaceAll("(?m)^\\s*\\*+", ""), false);
	}

	private static @Nullable Found markdown(String source, int last) {
		StringBuilder text = new StringBuilder();
		for (int end = last; end > 0;) {
			int start = source.lastIndexOf('\n', end - 1);
			String line = source.substring(start + 1, end).strip();
			if (!line.startsWith("///")) {
				break;
			}
			text.insert(0, line.substring(3) + "\n");
			end = start;
		}
		return text.isEmpty() ? null : new Found(text.toString(), true);
	}

	private String source(CompilationUnitTree unit) {
		if (!unit.equals(this.unit)) {
			this.unit = unit;
			try {
				this.source = unit.getSourceFile().getCharContent(true).toString();
			}
			catch (IOException ex) {
				this.source = "";
			}
		}
		return this.source;
	}

	record Found(String source, boolean markdown) {
	}

}
