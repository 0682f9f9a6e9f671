/**
 * The plant's tools: ordinary beans on a database.
 */
@NullMarked
package dev.toolcall.sample.plant;

import org.jspecify.annotations.NullMarked;
