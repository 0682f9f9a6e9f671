-- The table of toolcall's reviews, for H2. Times are milliseconds since 1970.

CREATE TABLE IF NOT EXISTS toolcall_review (
	id VARCHAR(32) NOT NULL,
	row_version INTEGER NOT NULL,
	-- These two are set only while the review waits.
	waiting_key VARCHAR(32),
	queue_place BIGINT,
	-- When it expires, or when the lease of the node that runs its call ends.
	due_at BIGINT,
	ended_at BIGINT,
	content VARCHAR NOT NULL,
	CONSTRAINT toolcall_review_pk PRIMARY KEY (id)
);

CREATE UNIQUE NULLS DISTINCT INDEX IF NOT EXISTS toolcall_review_key_ix ON toolcall_review (waiting_key);
CREATE INDEX IF NOT EXISTS toolcall_review_queue_ix ON toolcall_review (queue_place, id);
CREATE INDEX IF NOT EXISTS toolcall_review_due_ix ON toolcall_review (due_at);
CREATE INDEX IF NOT EXISTS toolcall_review_ended_ix ON toolcall_review (ended_at);
