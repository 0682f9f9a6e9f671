-- The tables of toolcall's conversation store, for H2.

CREATE TABLE IF NOT EXISTS toolcall_conversation (
	id VARCHAR_CASESENSITIVE(255) NOT NULL,
	owner_name VARCHAR_CASESENSITIVE,
	entry_count INTEGER NOT NULL,
	state VARCHAR,
	lease_token VARCHAR(32),
	-- When the lease ends, or when the last one was given back.
	held_until TIMESTAMP WITH TIME ZONE NOT NULL,
	CONSTRAINT toolcall_conversation_pk PRIMARY KEY (id)
);

CREATE TABLE IF NOT EXISTS toolcall_entry (
	conversation_id VARCHAR_CASESENSITIVE(255) NOT NULL,
	entry_index INTEGER NOT NULL,
	format_version INTEGER NOT NULL,
	content VARCHAR NOT NULL,
	pending_id VARCHAR(32),
	CONSTRAINT toolcall_entry_pk PRIMARY KEY (conversation_id, entry_index),
	CONSTRAINT toolcall_entry_fk FOREIGN KEY (conversation_id) REFERENCES toolcall_conversation (id) ON DELETE CASCADE
);

CREATE UNIQUE NULLS DISTINCT INDEX IF NOT EXISTS toolcall_entry_pending_ix ON toolcall_entry (pending_id);
