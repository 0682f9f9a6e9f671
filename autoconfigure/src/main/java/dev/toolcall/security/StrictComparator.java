package dev.toolcall.security;

import java.util.Collection;

import dev.toolcall.security.StrictExpression.MetNull;
import org.jspecify.annotations.Nullable;

import org.springframework.expression.spel.support.StandardTypeComparator;

/**
 * Fails a comparison that SpEL would answer with "not equal" whatever the values are, as
 * that of an enum with text.
 */
final class StrictComparator extends StandardTypeComparator {

	@Override
	public boolean canCompare(@Nullable Object left, @Nullable Object right) {
		checkAlike(left, right);
		return super.canCompare(left, right);
	}

	@Override
	public int compare(@Nullable Object left, @Nullable Object right) {
		checkAlike(left, right);
		return super.compare(left, right);
	}

	/** A collection looks with {@code equals}, to which 1 is not 1L. */
	static void checkSearch(Collection<?> collection, Object sought) {
		for (Object element : collection) {
			checkAlike(element, sought);
			if (element instanceof Number && element.getClass() != sought.getClass()) {
				throw neverEqual(element, sought, "Compare them with ==.");
			}
		}
	}

	private static void checkAlike(@Nullable Object left, @Nullable Object right) {
		if (left == null || right == null) {
			throw new MetNull("an operand");
		}
		if ((left instanceof CharSequence) != (right instanceof CharSequence)) {
			throw neverEqual(left, right, "To compare a value with text, call its toString().");
		}
	}

	private static IllegalArgumentException neverEqual(Object left, Object right, String cure) {
		return new IllegalArgumentException(
				"A " + left.getClass().getName() + " never equals a " + right.getClass().getName() + ". " + cure);
	}

}
