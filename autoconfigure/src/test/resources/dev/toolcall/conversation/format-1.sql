-- A conversation as format 1 stores it. Every release must read it, so never change it.

INSERT INTO toolcall_conversation (id, owner_name, entry_count, state, lease_token, held_until) VALUES
('sample', 'Zo\u00EB', 13, '{"format":1,"system":"Be brief","instructions":["Rules"],"state":{"seen":["a","b"]}}', NULL, CURRENT_TIMESTAMP);

INSERT INTO toolcall_entry (conversation_id, entry_index, format_version, content, pending_id) VALUES
('sample', 0, 1, '{"step":"message","role":"system","text":"Rules"}', NULL),
('sample', 1, 1, '{"step":"message","role":"user","text":"Caf\u00E9 \u0000 \uD800"}', NULL),
('sample', 2, 1, '{"step":"message","role":"assistant","text":"","calls":[{"id":"c1","name":"lookup","arguments":"{}"}],"protocol":"anthropic","data":"{\"signature\":\"abc\"}","key":"11111111111111111111111111111111"}', NULL),
('sample', 3, 1, '{"step":"started","call":0}', NULL),
('sample', 4, 1, '{"step":"result","call":0,"text":"Found","error":false,"keep":true,"answer":"Found"}', NULL),
('sample', 5, 1, '{"step":"message","role":"assistant","text":"Found"}', NULL),
('sample', 6, 1, '{"step":"message","role":"user","text":"Refund"}', NULL),
('sample', 7, 1, '{"step":"message","role":"assistant","text":"","calls":[{"id":"c2","name":"refund","arguments":"{\"amount\":1}"},{"id":"c3","name":"refund","arguments":"{\"amount\":2}"},{"id":"c4","name":"credit","arguments":"{}"}],"key":"22222222222222222222222222222222"}', NULL),
('sample', 8, 1, '{"step":"result","call":2,"text":"No amount","error":true,"keep":false}', NULL),
('sample', 9, 1, '{"step":"pending","call":0,"id":"aaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaa","expires":"2999-01-01T00:00:00Z"}', 'aaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaa'),
('sample', 10, 1, '{"step":"pending","call":1,"id":"bbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbb","expires":"2999-01-01T00:00:00Z"}', 'bbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbb'),
('sample', 11, 1, '{"step":"paused","system":"Be brief","model":"small","tools":["credit","refund"],"requested":["refund"],"context":{"tenant":{"value":"north"},"cart":{"tree":{"items":2}}},"options":{"seed":{"value":7}}}', NULL),
('sample', 12, 1, '{"step":"approved","call":0,"by":"boss"}', NULL);
