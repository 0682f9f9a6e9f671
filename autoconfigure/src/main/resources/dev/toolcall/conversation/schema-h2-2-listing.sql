-- The index for listing an owner's conversations, for H2. Run it after schema-h2.sql.

CREATE INDEX IF NOT EXISTS toolcall_conversation_owner_ix ON toolcall_conversation (owner_name);
