package dev.toolcall.tool;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

import org.springframework.core.annotation.AliasFor;

/**
 * Lets a model call this method.
 */
@Documented
@Retention(RetentionPolicy.RUNTIME)
@Target({ ElementType.METHOD, ElementType.ANNOTATION_TYPE })
public @interface Tool {

	/** The same as {@link #description()}. */
	@AliasFor("description")
	String value() default "";

	/** The tool's name; by default the method's. */
	String name() default "";

	/** What the tool does; by default its Javadoc. Placeholders resolve. */
	@AliasFor("value")
	String description() default "";

	/** Whether the tool is on offer from the start. */
	boolean enabled() default true;

	/** How long a call may take, such as "5s"; else toolcall.tools.timeout. */
	String timeout() default "";

	/** Whether the tool is safe to run again, so that a failure is retried. */
	boolean idempotent() default false;

	/** Whether a call must never overlap another call of the same reply. */
	boolean sequential() default false;

	/** Whether each call waits for a person's approval. */
	boolean approval() default false;

	/** Whether the tool's result ends the run, as its answer. */
	boolean returnDirect() default false;

	/** Whether the model sees the result, or only that the call succeeded. */
	boolean sendResult() default true;

	/** Whether the call and its result stay in the history of later runs. */
	boolean keepCall() default true;

	/** How the result is written. */
	ResultFormat format() default ResultFormat.JSON;

	/** Whether the tool changes nothing, and sends nothing outside. */
	boolean readOnly() default false;

	/**
	 * Whether its results or errors hold text that an outsider wrote. Once the model has
	 * read one, each call to a tool that is not {@link #readOnly()} waits for approval.
	 */
	boolean untrusted() default false;

	/**
	 * Who may approve its calls, as a Spring Security expression. With one, a call goes
	 * to a second person's review, and is not run until they approve it.
	 */
	String reviewer() default "";

	/** Which calls need the {@link #reviewer()}, by their arguments; by default all. */
	String reviewWhen() default "";

}
