/** Keeps usage records in Redis: a hash `usage:DAY`, which has each writer's record in gzip. */
import { promisify } from "node:util";
import { gunzip, gzip } from "node:zlib";
import type { Redis } from "ioredis";
import { type RedisSettings, SharedStore } from "../../base/shared-store.ts";
import { DAY, dayOf, type RecordStore } from "./record.ts";

/** A record is far larger than a plan, and no request waits for it. So it has a connection and a time of its own. */
const LEAST_TIMEOUT = 2000;

export function redisStore({ url, prefix, timeout }: RedisSettings, days: number): RecordStore {
  let lastCause = "it is not connected";
  const store = new SharedStore({ url, prefix, timeout: Math.max(timeout, LEAST_TIMEOUT) }, (cause) => {
    lastCause = cause;
  });
  async function ask<Value>(command: (redis: Redis) => Promise<Value>): Promise<Value> {
    const value = await store.use(command);
    if (value === undefined) throw new Error(lastCause);
    return value;
  }

  return {
    name: "cache.redis",
    async write(day, writer, json) {
      const [key, packed] = [`usage:${day}`, await promisify(gzip)(json)];
      const end = Date.parse(day) + (days + 1) * DAY;
      await ask((redis) => Promise.all([redis.hset(key, writer, packed), redis.pexpireat(key, end)]));
    },
    async *read(firstDay) {
      // A replica's clock may be ahead.
      for (let back = -1; back <= days; back++) {
        const day = dayOf(Date.now() - back * DAY);
        if (day < firstDay) return;
        for (const [writer, packed] of Object.entries(await ask((redis) => redis.hgetallBuffer(`usage:${day}`)))) {
          const json = await promisify(gunzip)(packed).then(String, () => "");
          yield { place: `The field ${writer} of ${prefix}usage:${day}`, json };
        }
      }
    },
    close: () => store.close(),
  };
}
