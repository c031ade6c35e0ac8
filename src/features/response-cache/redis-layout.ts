/**
 * What the cache has in Redis, and the scripts that work on it. All keys start with `cache.prefix` and `response:`.
 *
 * | key            | holds                                                                                  |
 * | -------------- | -------------------------------------------------------------------------------------- |
 * | `entry:DIGEST` | One entry, until it is of no use. Its first line has the digests of its tags.          |
 * | `tag:DIGEST`   | The entries that have the tag, scored by when they expire.                             |
 * | `log`          | A stream of the latest invalidations. Each record has the log's epoch as its first field. |
 *
 * An entry counts only while each of its tags lists it. So one whose tag Redis has evicted, and which no invalidation
 * would find, is a miss. The epoch is part of each entry's key, and a log that was lost or rolled back gets a new one.
 */
import { hash } from "node:crypto";
import type { Redis } from "ioredis";

export const digest = (text: string): string => hash("sha256", text, "base64url").slice(0, 27);

/** The most records that one command reads, and entries that one writes or removes. Redis does nothing else meanwhile. */
export const MOST_RECORDS = 100;
export const MOST_ENTRIES = 500;
const KEPT_RECORDS = 1000;

/** The only key that a script is given is the start of all others, since that way the client adds `cache.prefix`. */
export function runScript<Reply>(redis: Redis, script: string, args: readonly string[]): Promise<Reply> {
  // Each script's comment says what it gives.
  return redis.call("eval", [script, 1, "response:", ...args]) as Promise<Reply>;
}

const LOG = `
local log = KEYS[1] .. 'log'
local function newest()
  local record = redis.pcall('XREVRANGE', log, '+', '-', 'COUNT', 1)[1]
  return record and record[2][1] == 'epoch' and record
end
local function since(position)
  local records = redis.pcall('XRANGE', log, position, '+', 'COUNT', ${MOST_RECORDS})
  return records[1] and records[1][1] == position and records
end
-- A full Redis refuses a script's first write only, and never one that deletes.
local function restart(epoch)
  redis.call('DEL', log)
  redis.call('XADD', log, '*', 'epoch', epoch)
  return newest()
end
`;

/** Takes a record's id, or "", and an unused epoch. Gives that record and those after it, or else only the newest. */
export const READ_LOG = `${LOG}
local position = ARGV[1]
local records = position ~= '' and since(position)
if not records then
  local last = newest()
  local wasRolledBack = last and position ~= '' and redis.call('XRANGE', log, '-', position, 'COUNT', 1)[1]
  records = { last and not wasRolledBack and last or restart(ARGV[2]) }
end
records[1][2] = { records[1][2][1], records[1][2][2] }
return records`;

/** Takes an unused name, the JSON of the locations and the tags, and the tags' digests. Gives the sets that it put aside. */
export const INVALIDATE = `${LOG}
local epoch = (newest() or restart(ARGV[1]))[2][2]
redis.call('DEL', KEYS[1] .. ARGV[1])
redis.call('XADD', log, 'MAXLEN', ${KEPT_RECORDS}, '*', 'epoch', epoch, 'locations', ARGV[2], 'tags', ARGV[3])
local aside = {}
for i = 4, #ARGV do
  local name = 'invalid:' .. ARGV[1] .. i
  if redis.pcall('RENAME', KEYS[1] .. 'tag:' .. ARGV[i], KEYS[1] .. name).ok then aside[#aside + 1] = name end
end
return aside`;

/** Takes sets that were put aside. Gives how many entries it removed, and how many of the sets it has emptied. */
export const SWEEP = `
local count, room = 0, ${MOST_ENTRIES}
for i = 1, #ARGV do
  local popped = redis.pcall('ZPOPMIN', KEYS[1] .. ARGV[i], room)
  for j = 1, #popped, 2 do count = count + redis.call('UNLINK', KEYS[1] .. 'entry:' .. popped[j]) end
  room = room - #popped / 2
  if room == 0 then return { count, i - 1 } end
end
return { count, #ARGV }`;

/** Takes entries' digests. Gives for each its value, or "", and the milliseconds that it has left. */
export const READ_ENTRIES = `
local function valueOf(name)
  local value = redis.pcall('GET', KEYS[1] .. 'entry:' .. name)
  if type(value) ~= 'string' then return '' end
  for tag in string.gmatch(string.match(value, '^[^\\n]*'), ' (%S+)') do
    if type(redis.pcall('ZSCORE', KEYS[1] .. 'tag:' .. tag, name)) ~= 'string' then return '' end
  end
  return value
end
local found = {}
for i = 1, #ARGV do
  local value = valueOf(ARGV[i])
  found[i] = { value, value ~= '' and redis.call('PTTL', KEYS[1] .. 'entry:' .. ARGV[i]) or 0 }
end
return found`;

/**
 * Takes the id of the last record that was known when the entries were asked for, and the JSON of their location's name.
 * Then for each entry its digest, its value and its milliseconds. It writes none if the location was invalidated since.
 */
export const WRITE_ENTRIES = `${LOG}
local records = since(ARGV[1])
if not records or #records == ${MOST_RECORDS} then return end
for i = 2, #records do
  if string.find(records[i][2][4] or ARGV[2], ARGV[2], 1, true) then return end
end
local time = redis.call('TIME')
local now = time[1] * 1000 + math.floor(time[2] / 1000)
local lasting = {}
for i = 3, #ARGV, 3 do
  local name, value, left = ARGV[i], ARGV[i + 1], tonumber(ARGV[i + 2])
  if redis.pcall('SET', KEYS[1] .. 'entry:' .. name, value, 'PX', ARGV[i + 2]).err then break end
  for tag in string.gmatch(string.match(value, '^[^\\n]*'), ' (%S+)') do
    local set = KEYS[1] .. 'tag:' .. tag
    if not lasting[set] and type(redis.pcall('ZREMRANGEBYSCORE', set, 0, now - 1)) == 'table' then redis.call('DEL', set) end
    redis.call('ZADD', set, now + left, name)
    lasting[set] = math.max(lasting[set] or 0, left)
  end
end
for set, left in pairs(lasting) do
  if redis.call('PTTL', set) < left then redis.call('PEXPIRE', set, left) end
end`;

/** Takes entries' digests. */
export const REMOVE_ENTRIES = `for i = 1, #ARGV do redis.call('UNLINK', KEYS[1] .. 'entry:' .. ARGV[i]) end`;
