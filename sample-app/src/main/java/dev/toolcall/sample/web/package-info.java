/**
 * The desk as a web page.
 */
@NullMarked
package dev.toolcall.sample.web;

import org.jspecify.annotations.NullMarked;
