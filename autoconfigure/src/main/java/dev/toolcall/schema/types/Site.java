package dev.toolcall.schema.types;

import java.util.List;

import org.jspecify.annotations.Nullable;
import tools.jackson.databind.BeanProperty;

/**
 * A place where a type is used.
 *
 * @param declaration the annotations there
 * @param property Jackson's view of the enclosing parameter or property, if there is one
 * @param allowed the only values accepted, which for a collection are its items'
 * @param constraints those of the enclosing method or class
 */
record Site(Declaration declaration, @Nullable BeanProperty property, List<String> allowed, Constraints constraints) {

	static Site plain() {
		return new Site(Declaration.NONE, null, List.of(), new Constraints());
	}

	Site with(Declaration declaration) {
		return new Site(declaration, this.property, this.allowed, this.constraints);
	}

}
