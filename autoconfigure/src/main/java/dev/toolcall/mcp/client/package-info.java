/**
 * Offers the tools of Model Context Protocol servers.
 */
@NullMarked
package dev.toolcall.mcp.client;

import org.jspecify.annotations.NullMarked;
