/**
 * A scripted model, with which an application tests its tools through the real loop.
 */
@NullMarked
package dev.toolcall.test;

import org.jspecify.annotations.NullMarked;
