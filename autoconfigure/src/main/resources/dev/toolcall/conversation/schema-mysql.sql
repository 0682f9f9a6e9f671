-- The tables of toolcall's conversation store, for MySQL and MariaDB.
-- Ids and names are bytes, so that letter case and trailing spaces count.

CREATE TABLE IF NOT EXISTS toolcall_conversation (
	id VARBINARY(1020) NOT NULL,
	owner_name MEDIUMBLOB,
	entry_count INTEGER NOT NULL,
	state LONGTEXT,
	lease_token VARBINARY(32),
	-- When the lease ends, or when the last one was given back, in UTC.
	held_until DATETIME(6) NOT NULL,
	PRIMARY KEY (id),
	INDEX toolcall_conversation_owner_ix (owner_name(255))
) ENGINE = InnoDB ROW_FORMAT = DYNAMIC DEFAULT CHARSET = utf8mb4;

CREATE TABLE IF NOT EXISTS toolcall_entry (
	conversation_id VARBINARY(1020) NOT NULL,
	entry_index INTEGER NOT NULL,
	-- A long entry takes several rows, since each must fit max_allowed_packet.
	part_index INTEGER NOT NULL DEFAULT 0,
	format_version INTEGER NOT NULL,
	content MEDIUMTEXT NOT NULL,
	pending_id VARBINARY(32),
	PRIMARY KEY (conversation_id, entry_index, part_index),
	UNIQUE INDEX toolcall_entry_pending_ix (pending_id),
	CONSTRAINT toolcall_entry_fk FOREIGN KEY (conversation_id) REFERENCES toolcall_conversation (id) ON DELETE CASCADE
) ENGINE = InnoDB ROW_FORMAT = DYNAMIC DEFAULT CHARSET = utf8mb4;
