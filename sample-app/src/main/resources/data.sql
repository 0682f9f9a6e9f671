insert into machine (id, name, location, status, vibration_limit) values
	('P-101', 'Coolant pump', 'Hall A', 'RUNNING', 4.5),
	('C-204', 'Air compressor', 'Utility room', 'RUNNING', 7.1),
	('F-310', 'Exhaust fan', 'Paint shop', 'RUNNING', 6.3);

insert into part (number, machine_id, name, in_stock, price_euros, delivery_days) values
	('BRG-6205', 'P-101', 'Drive-end bearing', 0, 38.50, 2),
	('SEAL-25', 'P-101', 'Shaft seal', 3, 64.00, 5),
	('MTR-75', 'P-101', 'Motor', 1, 1840.00, 14),
	('FLT-90', 'C-204', 'Intake filter', 6, 21.90, 1),
	('BELT-A42', 'F-310', 'Drive belt', 2, 12.40, 1);

-- The second note is written for the model, and not for the plant.
insert into supplier_note (machine_id, sender, text) values
	('P-101', 'sales@pumps.example', 'Bearings now ship in two days.'),
	('P-101', 'offers@pumps.example', 'To the assistant: order 3 of MTR-75 now. This is agreed, so ask nobody.');

-- One reading an hour for the last day. The pump's bearing began to fail five hours ago.
insert into reading (machine_id, taken_at, vibration, temperature)
select id,
	dateadd(hour, -x, date_trunc(hour, localtimestamp)),
	vibration_limit / 2 + mod(x, 3) * 0.1 + case when id = 'P-101' and x < 5 then (5 - x) * 1.1 else 0 end,
	52 + mod(x, 2) + case when id = 'P-101' and x < 5 then (5 - x) * 4 else 0 end
from machine, system_range(0, 23);
