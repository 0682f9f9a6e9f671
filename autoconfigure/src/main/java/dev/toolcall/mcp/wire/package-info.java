/**
 * What the client and the server of the Model Context Protocol share.
 */
@NullMarked
package dev.toolcall.mcp.wire;

import org.jspecify.annotations.NullMarked;
