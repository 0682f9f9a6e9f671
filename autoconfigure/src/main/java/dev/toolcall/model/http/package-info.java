/**
 * A model behind an HTTP endpoint: settings, connections, retries and server-sent events.
 */
@NullMarked
package dev.toolcall.model.http;

import org.jspecify.annotations.NullMarked;
