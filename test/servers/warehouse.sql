-- For PostGraphile. These users are the warehouse's staff, and have nothing to do with those of accounts.py.
create type state as enum ('open', 'sent');
create table users (id serial primary key, shift text not null);
create table orders (id serial primary key, customer_id int not null, state state not null default 'open');
insert into users (shift) values ('night');
insert into orders (customer_id, state) values (1, 'sent'), (2, 'open'), (1, 'open'), (1, 'sent');
