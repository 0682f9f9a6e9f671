package dev.toolcall.model.provider;

import dev.toolcall.Internal;

/**
 * A way in which a provider departs from what any server of its protocol is assumed to
 * take. The codecs ask for these, and never for a provider's name.
 */
@Internal
public enum Trait {

	/** It has OpenAI's strict mode. */
	OPENAI_STRICT,

	/** It has Anthropic's strict mode. */
	ANTHROPIC_STRICT,

	/** It shows the model what a {@code $ref} in a schema refers to. */
	READS_REFERENCES,

	/**
	 * A parameter's name is at most 64 ASCII letters, digits, dots, dashes or
	 * underscores.
	 */
	PLAIN_PARAMETER_NAMES,

	/** A call in the history must have a name that a tool could have. */
	PLAIN_CALL_NAMES,

	/** It takes messages in any order of roles, which many chat templates do not. */
	ANY_ROLE_ORDER,

	/** A stream reports its usage unasked, and the field that asks for it is refused. */
	USAGE_UNASKED,

	/** Encrypted reasoning comes unasked. */
	ENCRYPTED_REASONING_UNASKED,

	/** Reasoning goes back as a part of the content. */
	THINKING_PARTS,

	/** Each assistant's message needs {@code reasoning_content}, whoever wrote it. */
	REASONING_ON_EVERY_REPLY,

	/** A reply's first call needs a thought signature, whoever made it. */
	SIGNATURE_ON_CALLS,

	/** The content beside calls may be empty, but not null. */
	NO_NULL_CONTENT,

	/** It takes no PDF. */
	NO_PDF,

	/** It takes no GIF. */
	NO_GIF,

	/** A PDF goes as if it were an image, and a part of type {@code file} is refused. */
	PDF_AS_IMAGE_URL,

	/** A PDF goes as a part of type {@code document_url}, which may be any address. */
	PDF_AS_DOCUMENT_URL,

	/** It fetches no file by its address. */
	FETCHES_NOTHING,

	/** By Anthropic's protocol it fetches no file, and takes only smaller images. */
	RESOLD_CLAUDE,

	/** The key goes in the header {@code api-key}. */
	API_KEY_HEADER

}
