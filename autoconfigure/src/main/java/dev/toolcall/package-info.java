/**
 * Lets a language model call an application's own methods.
 */
@NullMarked
package dev.toolcall;

import org.jspecify.annotations.NullMarked;
