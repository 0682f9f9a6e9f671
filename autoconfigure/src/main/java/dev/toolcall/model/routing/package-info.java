/**
 * Which model is asked: the one that a request names, or the application's and then its
 * fallbacks.
 */
@NullMarked
package dev.toolcall.model.routing;

import org.jspecify.annotations.NullMarked;
