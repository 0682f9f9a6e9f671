package dev.toolcall.tool;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

import org.springframework.core.annotation.AliasFor;

/**
 * Says more about a tool's parameter, or about a property of a type that a tool takes.
 */
@Documented
@Retention(RetentionPolicy.RUNTIME)
@Target({ ElementType.PARAMETER, ElementType.FIELD, ElementType.METHOD, ElementType.RECORD_COMPONENT })
public @interface ToolParam {

	/** Stands for no default, since an empty text is one. */
	String NO_DEFAULT = "\n(no default)\n";

	/** The same as {@link #description()}. */
	@AliasFor("description")
	String value() default "";

	/** What the value means; by default its Javadoc. Placeholders resolve. */
	@AliasFor("value")
	String description() default "";

	/** The name that the model uses; by default the Java one. */
	String name() default "";

	/** The value to use when the model leaves it out: plain text, or JSON. */
	String defaultValue() default NO_DEFAULT;

	/** Whether the model must give the value, if it has no default. */
	boolean required() default true;

	/** The only values that are accepted; by default any. */
	String[] allowed() default {};

	/** Whether this record's fields are the tool's arguments. */
	boolean unwrap() default false;

}
