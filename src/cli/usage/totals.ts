/** Adds up the usage records of all days, fronts and replicas. */
import { z } from "zod";
import { ConfigError, reasonOf } from "../../base/config-error.ts";
import type { Config } from "../../config/config.ts";
import { dayOf, RECORD_VERSION, type UsageRecord } from "../../features/usage/record.ts";
import { openRecordStore } from "../../router/usage.ts";

export interface ClientUse {
  /** Null for requests that named no client. */
  readonly client: string | null;
  readonly version: string | null;
  readonly count: number;
  /** In ISO 8601. */
  readonly lastSeen: string;
}

export interface UsageTotals {
  /** Where the records are. */
  readonly store: string;
  /** Those that have a record, in order. */
  readonly days: readonly string[];
  /** By coordinate, the most frequent first. */
  readonly uses: ReadonlyMap<string, readonly ClientUse[]>;
  /** A message for each record that cannot be read. */
  readonly unreadable: readonly string[];
}

interface Sum extends Pick<ClientUse, "client" | "version"> {
  count: number;
  /** In seconds. */
  lastSeen: number;
}

/** The latest time that a date can hold, in seconds. */
const LATEST = 8.64e12;

const usageRecord: z.ZodType<UsageRecord> = z.object({
  version: z.literal(RECORD_VERSION),
  day: z.iso.date(),
  clients: z.array(
    z.object({
      name: z.string().nullable(),
      version: z.string().nullable(),
      coordinates: z.record(z.string(), z.tuple([z.number().min(0), z.number().min(0).max(LATEST)])),
    }),
  ),
});

export const clientKey = ({ client, version }: Pick<ClientUse, "client" | "version">): string =>
  JSON.stringify([client, version]);

/** Leaves out what was last used before `since`. For the rest, the day of that time counts whole. */
export async function readTotals(config: Config, since = 0): Promise<UsageTotals> {
  const store = openRecordStore(config);
  if (!store) throw new ConfigError(`${config.file} keeps no usage records. Set usage.folder, or usage.redis.`);
  const days = new Set<string>();
  const sums = new Map<string, Map<string, Sum>>();
  const unreadable: string[] = [];
  try {
    for await (const { place, json } of store.read(dayOf(since))) {
      const record = parseRecord(json);
      if (typeof record === "string") unreadable.push(`${place} ${record}`);
      else {
        days.add(record.day);
        addRecord(record, sums);
      }
    }
  } catch (error) {
    throw new ConfigError(`Cannot read the usage records in ${store.name}: ${reasonOf(error)}.`);
  } finally {
    await store.close();
  }
  const uses = new Map(Array.from(sums, ([coordinate, byClient]) => [coordinate, usesSince(since, byClient.values())]));
  return { store: store.name, days: [...days].sort(), uses, unreadable };
}

/** Gives the end of a sentence for one that cannot be read. */
function parseRecord(json: string): UsageRecord | string {
  const damaged = "is no whole usage record. Restore it, or remove it.";
  try {
    const value = JSON.parse(json);
    if (value.version > RECORD_VERSION) return `has format version ${value.version}, which needs a later serger.`;
    return usageRecord.safeParse(value).data ?? damaged;
  } catch {
    return damaged;
  }
}

function addRecord({ clients }: UsageRecord, sums: Map<string, Map<string, Sum>>): void {
  for (const { name: client, version, coordinates } of clients) {
    const key = clientKey({ client, version });
    for (const [coordinate, [count, lastSeen]] of Object.entries(coordinates)) {
      const byClient = sums.get(coordinate) ?? new Map<string, Sum>();
      const sum = byClient.get(key) ?? { client, version, count: 0, lastSeen };
      sum.count += count;
      sum.lastSeen = Math.max(sum.lastSeen, lastSeen);
      sums.set(coordinate, byClient.set(key, sum));
    }
  }
}

function usesSince(since: number, sums: Iterable<Sum>): ClientUse[] {
  return [...sums]
    .filter(({ lastSeen }) => lastSeen >= Math.floor(since / 1000))
    .map((sum) => ({ ...sum, lastSeen: new Date(sum.lastSeen * 1000).toISOString() }))
    .sort((a, b) => b.count - a.count || clientKey(a).localeCompare(clientKey(b)));
}
