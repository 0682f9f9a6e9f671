/**
 * Serves the application's tools to Model Context Protocol clients.
 */
@NullMarked
package dev.toolcall.mcp.server;

import org.jspecify.annotations.NullMarked;
