/**
 * Calls that are stored apart from any run, until a second person decides them.
 */
@NullMarked
package dev.toolcall.review;

import org.jspecify.annotations.NullMarked;
