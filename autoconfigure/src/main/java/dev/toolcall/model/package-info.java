/**
 * What is said to and by a model, and the one interface that a model implements.
 */
@NullMarked
package dev.toolcall.model;

import org.jspecify.annotations.NullMarked;
