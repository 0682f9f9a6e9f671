/**
 * A chat endpoint for browsers, which speaks the UI message stream of Vercel's AI SDK.
 */
@NullMarked
package dev.toolcall.web;

import org.jspecify.annotations.NullMarked;
