/**
 * What an application on WebFlux may add.
 */
@NullMarked
package dev.toolcall.benchmark.webflux;

import org.jspecify.annotations.NullMarked;
