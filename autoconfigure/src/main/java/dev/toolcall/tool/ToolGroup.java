package dev.toolcall.tool;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Puts a class's tools in a group, which a request can pick by name.
 */
@Documented
@Retention(RetentionPolicy.RUNTIME)
@Target(ElementType.TYPE)
public @interface ToolGroup {

	/** The group's name. */
	String name();

	/** What the group is for. Placeholders resolve. */
	String description() default "";

	/** Whether the model sees only an enable_ tool until it asks for the group. */
	boolean onDemand() default false;

}
