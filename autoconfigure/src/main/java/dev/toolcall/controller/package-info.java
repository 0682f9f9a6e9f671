/**
 * Keeps from the model what Spring would take from the caller's request, and fills it in.
 */
@NullMarked
package dev.toolcall.controller;

import org.jspecify.annotations.NullMarked;
