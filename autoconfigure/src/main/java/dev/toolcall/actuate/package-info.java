/**
 * The Actuator endpoint that lists the tools.
 */
@NullMarked
package dev.toolcall.actuate;

import org.jspecify.annotations.NullMarked;
