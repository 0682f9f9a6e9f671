package dev.toolcall.review;

import java.util.Map;
import java.util.Set;

import dev.toolcall.Internal;
import org.jspecify.annotations.Nullable;
import reactor.util.context.ContextView;

/**
 * What reviews need of Spring Security. Each method may block, and takes its caller from
 * the thread.
 */
@Internal
public interface ReviewSecurity {

	/**
	 * Check that an expression can be evaluated with some variables.
	 * @return the variables that it reads
	 * @throws IllegalArgumentException if it cannot
	 */
	Set<String> check(String expression, Set<String> variables);

	/** Return what an expression says, or null if it meets a null or fails. */
	@Nullable Boolean evaluate(String expression, Map<String, @Nullable Object> variables);

	/** Return whether there is any way to sign a requester in again. */
	boolean canSignIn();

	/** Return whether the application signs requesters in, and not its user store. */
	boolean hasAuthenticator();

	/** Return the caller under a name, or null if they are not signed in. */
	@Nullable Requester caller(String name);

	/**
	 * Return the context in which tools run as a requester, with the rights that they had
	 * and still have.
	 * @throws Refusal if they may not be signed in; any other failure may pass
	 */
	ContextView signIn(Requester requester);

	/**
	 * A requester cannot be signed in.
	 */
	final class Refusal extends RuntimeException {

		public Refusal(String message, @Nullable Throwable cause) {
			super(message, cause);
		}

	}

}
