package dev.toolcall.model;

import dev.toolcall.Internal;

/**
 * What a file is to a model.
 */
@Internal
public enum MediaKind {

	/** PNG, JPEG, GIF or WebP. */
	IMAGE,

	/** A PDF. */
	PDF,

	/** Plain text of any format. */
	TEXT,

	/** What no model is sent. */
	OTHER

}
