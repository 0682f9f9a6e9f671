/**
 * Each provider's address and rules for a request, as data.
 */
@NullMarked
package dev.toolcall.model.provider;

import org.jspecify.annotations.NullMarked;
