-- A conversation as format 2 stores it, and a review in its first format. Every release must read them, so never change them.

INSERT INTO toolcall_conversation (id, owner_name, entry_count, state, lease_token, held_until) VALUES
('sample', 'ann', 8, '{"format":2,"instructions":[],"state":{"toolcall.files":["1"],"toolcall.reviews":["cccccccccccccccccccccccccccccccc"]},"grant":{"since":5,"binding":true,"system":"Be brief","model":"small","tools":["mail"],"requested":["mail"],"context":{"tenant":{"value":"north"},"ids":{"typed":[{"type":"UUID","text":"0f8fad5b-d9cb-469f-a165-70867728950e"},{"map":{"day":{"type":"enum","class":"java.time.DayOfWeek","text":"MONDAY"}}}]}},"options":{},"guest":{"name":"bob"}},"prompt":{"start":0,"stopped":false,"barred":[]}}', NULL, CURRENT_TIMESTAMP);

INSERT INTO toolcall_entry (conversation_id, entry_index, format_version, content, pending_id) VALUES
('sample', 0, 2, '{"step":"message","role":"user","text":"Book this","media":[{"name":"a.pdf","type":"application/pdf","size":15,"digest":"d0975b81b2e708ccc0710aaa2011269e","genuine":true,"pixels":0,"pages":0}]}', NULL),
('sample', 1, 2, '{"step":"file","digest":"d0975b81b2e708ccc0710aaa2011269e","data":"JVBERi0xLjQgc2FtcGxl"}', NULL),
('sample', 2, 1, '{"step":"message","role":"assistant","text":"","calls":[{"id":"c1","name":"refund","arguments":"{\"order\":\"17\",\"amount\":500}"}],"key":"11111111111111111111111111111111"}', NULL),
('sample', 3, 1, '{"step":"result","call":0,"text":"It waits","error":true,"keep":true,"review":"cccccccccccccccccccccccccccccccc"}', NULL),
('sample', 4, 2, '{"step":"message","role":"user","text":"From outside","untrusted":true}', NULL),
('sample', 5, 2, '{"step":"message","role":"assistant","text":"","calls":[{"id":"c2","name":"mail","arguments":"{}"}],"key":"22222222222222222222222222222222","untrusted":true}', NULL),
('sample', 6, 1, '{"step":"pending","call":0,"id":"dddddddddddddddddddddddddddddddd","expires":"2999-01-01T00:00:00Z"}', 'dddddddddddddddddddddddddddddddd'),
('sample', 7, 2, '{"step":"paused","system":"Be brief","model":"small","tools":["mail"],"requested":["mail"],"context":{},"options":{},"guest":{"name":"bob"}}', NULL);

INSERT INTO toolcall_review (id, row_version, waiting_key, queue_place, due_at, ended_at, content) VALUES
('cccccccccccccccccccccccccccccccc', 0, 'eeeeeeeeeeeeeeeeeeeeeeeeeeeeeeee', 1, 32472144000000, NULL, '{"format":1,"tool":"refund","call":"c1","arguments":"{\"order\":\"17\",\"amount\":500}","key":"11111111111111111111111111111111-0","conversation":"sample","created":"2026-01-01T00:00:00Z","expires":"2999-01-01T00:00:00Z","reviewer":"hasRole(''SUPERVISOR'')","keep":true,"filtered":true,"afterUntrusted":false,"requester":{"name":"ann","principal":"ann","type":"org.springframework.security.core.userdetails.User","remembered":false,"authorities":["ROLE_USER"],"factors":{}},"context":{"tenant":{"value":"south"}},"toolState":{},"state":"waiting","untrusted":false}');
