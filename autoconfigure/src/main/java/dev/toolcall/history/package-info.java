/**
 * A conversation's log, its stored format and leases, and the prompt that is made from
 * it.
 */
@NullMarked
package dev.toolcall.history;

import org.jspecify.annotations.NullMarked;
