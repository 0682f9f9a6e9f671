/**
 * Lets one HTTP endpoint run on both Spring MVC and WebFlux.
 */
@NullMarked
package dev.toolcall.endpoint;

import org.jspecify.annotations.NullMarked;
