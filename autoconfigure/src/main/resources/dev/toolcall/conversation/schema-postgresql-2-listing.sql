-- The index for listing an owner's conversations, for PostgreSQL. Run it after schema-postgresql.sql.
-- It holds the start of each name, since a whole one may be longer than an index allows.

CREATE INDEX IF NOT EXISTS toolcall_conversation_owner_ix ON toolcall_conversation (left(owner_name, 255))
	WHERE owner_name IS NOT NULL;
