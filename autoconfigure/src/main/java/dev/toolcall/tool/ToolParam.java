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

	/**
	 * {@return the same as {@link #description()}} */
	@AliasFor("description")
	String value() default "";

	/**
	 * {@return what the value means; by default its Javadoc. Placeholders resolve.} */
	@AliasFor("value")
	String description() default "";

	/**
	 * {@return the name that the model uses; by default the Java one} */
	String name() default "";

	/**
	 * {@return the value to use when the model leaves it out: plain text, or JSON} */
	String defaultValue() default "";

	/**
	 * {@return whether the model must give the value, if it has no default} */
	boolean required() default true;

	/**
	 * {@return the only values that are accepted; by default any} */
	String[] allowed() default {};

	/**
	 * {@return whether this record's fields are the tool's arguments} */
	boolean unwrap() default false;

}
