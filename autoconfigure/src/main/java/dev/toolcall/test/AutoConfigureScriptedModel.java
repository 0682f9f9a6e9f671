package dev.toolcall.test;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Inherited;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

import org.springframework.boot.autoconfigure.ImportAutoConfiguration;
import org.springframework.test.context.TestPropertySource;

/**
 * Gives a Spring test, sliced or whole, a {@link ScriptedModel}, an orchestrator and the
 * memory store. A slice has only the tools of the beans that it holds or imports.
 */
@Target(ElementType.TYPE)
@Retention(RetentionPolicy.RUNTIME)
@Documented
@Inherited
@ImportAutoConfiguration
@TestPropertySource(properties = "toolcall.conversations.store=memory")
public @interface AutoConfigureScriptedModel {

	/**
	 * Whether the tools of a blocking call run on the test's own thread, one after
	 * another, and so in its transaction. Production never does this, so such a test does
	 * not show that a tool has the transaction that it needs.
	 */
	boolean toolsOnTestThread() default false;

}
