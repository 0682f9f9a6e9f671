package dev.toolcall.model;

import java.util.function.Function;

import dev.toolcall.Internal;
import org.jspecify.annotations.Nullable;

/**
 * The few forms that have been derived from an immutable object. It lives in that object,
 * so a form is found without hashing and is collected with it. Threads that race may each
 * derive a form, which does no harm.
 */
@Internal
public final class Memo {

	private static final int MAX_FORMS = 8;

	private volatile @Nullable Form latest;

	Memo() {
	}

	/**
	 * Get the form that a function derives, applying it only the first time.
	 * @param <S> the type of the object
	 * @param <T> the type of the form
	 * @param source the object that holds this memo
	 * @param deriver the function, whose identity names the form
	 * @return the form
	 */
	@SuppressWarnings({ "unchecked", "ReferenceEquality" })
	public <S, T> T get(S source, Function<S, T> deriver) {
		Form first = this.latest;
		int count = 0;
		for (Form form = first; form != null; form = form.next()) {
			if (form.deriver() == deriver) {
				return (T) form.value();
			}
			count++;
		}
		T value = deriver.apply(source);
		this.latest = new Form(deriver, value, (count < MAX_FORMS) ? first : null);
		return value;
	}

	private record Form(Object deriver, Object value, @Nullable Form next) {
	}

}
