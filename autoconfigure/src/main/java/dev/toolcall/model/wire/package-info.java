/**
 * What the wire protocols share: prepared request bytes, and the reading of replies.
 */
@NullMarked
package dev.toolcall.model.wire;

import org.jspecify.annotations.NullMarked;
