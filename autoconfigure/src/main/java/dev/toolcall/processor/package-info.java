/**
 * Records Javadoc at compile time, using nothing but the JDK.
 */
@NullMarked
package dev.toolcall.processor;

import org.jspecify.annotations.NullMarked;
