-- The table of toolcall's reviews, for MySQL and MariaDB. Times are milliseconds since 1970.

CREATE TABLE IF NOT EXISTS toolcall_review (
	id VARBINARY(32) NOT NULL,
	row_version INTEGER NOT NULL,
	-- These two are set only while the review waits.
	waiting_key VARBINARY(32),
	queue_place BIGINT,
	-- When it expires, or when the lease of the node that runs its call ends.
	due_at BIGINT,
	ended_at BIGINT,
	content LONGTEXT NOT NULL,
	PRIMARY KEY (id),
	UNIQUE INDEX toolcall_review_key_ix (waiting_key),
	INDEX toolcall_review_queue_ix (queue_place, id),
	INDEX toolcall_review_due_ix (due_at),
	INDEX toolcall_review_ended_ix (ended_at)
) ENGINE = InnoDB ROW_FORMAT = DYNAMIC DEFAULT CHARSET = utf8mb4;
