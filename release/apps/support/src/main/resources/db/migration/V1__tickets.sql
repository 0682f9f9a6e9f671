create table ticket (id bigint generated always as identity primary key, subject varchar(255), priority integer not null, due date);
create table note (id bigint generated always as identity primary key, text varchar(255), ticket_id bigint references ticket);
