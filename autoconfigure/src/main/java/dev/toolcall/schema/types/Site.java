package dev.toolcall.schema.types;

import java.util.List;

import org.jspecify.annotations.Nullable;
import tools.jackson.databind.BeanProperty;

/**
 * A place where a type is used.
 *
 * @param name the enclosing parameter or property, as a warning names it
 * @param declaration the annotations there
 * @param property Jackson's view of the enclosing parameter or property, if there is one
 * @param allowed the only values accepted, which for a collection are its items'
 * @param notes what a web API's annotations say
 * @param constraints those of the enclosing method or class
 */
record Site(String name, Declaration declaration, @Nullable BeanProperty property, List<String> allowed, ApiNotes notes,
		Constraints constraints) {

	static Site plain() {
		return plain(null);
	}

	/** Return a site where nothing is declared, but for the format of a property. */
	static Site plain(@Nullable BeanProperty property) {
		return new Site("A value", Declaration.NONE, property, List.of(), ApiNotes.NONE, new Constraints());
	}

	/** Return the site of what an {@code Optional} holds. */
	Site content() {
		return new Site(this.name, this.declaration.content(), this.property, this.allowed, this.notes,
				this.constraints);
	}

	/** Return the site of a container's items, given which type argument they are. */
	Site items(int index, int count) {
		return new Site(this.name, this.declaration.argument(index, count), this.property, this.allowed,
				this.notes.ofItems(), this.constraints);
	}

}
