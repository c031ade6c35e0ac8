/** Reads and writes the entries that replicas share. Whatever goes wrong is a miss, or a write that is dropped. */
import type { SharedStore } from "../../base/shared-store.ts";
import { seal, unseal } from "../../base/shared-store.ts";
import { type NewEntry, type NewPage, type PageHead, type RowKey, rangeOfAll } from "./entries.ts";
import type { LogPosition } from "./invalidation-log.ts";
import type { KeyPrefix } from "./key-prefix.ts";
import { endOf, type Lifetime } from "./lifetime.ts";
import { digest, MOST_ENTRIES, READ_ENTRIES, REMOVE_ENTRIES, runScript, WRITE_ENTRIES } from "./redis-layout.ts";

export interface WantedKey {
  readonly prefix: KeyPrefix;
  readonly row: RowKey;
}

/** Its times count from when the entry expires, which Redis knows, so replicas' clocks need not agree. */
type StoredHead = Pick<PageHead, "lifetime" | "tags" | "entityTag" | "headers">;

/** Goes up whenever what is stored changes its form. */
const FORMAT = 1;

export class RedisEntries {
  readonly #store: SharedStore;

  constructor(store: SharedStore) {
    this.#store = store;
  }

  /** In one round trip. Entries that were written together come back as one page. */
  async read(position: LogPosition, keys: readonly WantedKey[], askedAt: number): Promise<Iterable<NewPage>> {
    const names = keys.map((key) => nameOf(position, key));
    const found = await this.#store.use((redis) => runScript<[string, number][]>(redis, READ_ENTRIES, names));
    const pages = new Map<string, { head: PageHead; entries: NewEntry[] }>();
    for (const [index, { prefix, row }] of keys.entries()) {
      const [value = "", left = 0] = found?.[index] ?? [];
      const text = value && left > 0 ? unseal(names[index] ?? "", value) : undefined;
      if (text === undefined) continue;
      const [, stored = "", own = "", ...lines] = text.split("\n");
      const id = `${prefix.digest} ${left} ${stored}`;
      // The seal vouches for the form of both.
      const page = pages.get(id) ?? { head: headOf(JSON.parse(stored), prefix, askedAt, left), entries: [] };
      const [identity, tags]: [string, string[]] = JSON.parse(own);
      page.entries.push({ row, json: rangeOfAll(Buffer.from(lines.join("\n"))), identity, tags });
      pages.set(id, page);
    }
    return pages.values();
  }

  async write(position: LogPosition, location: string, pages: readonly NewPage[]): Promise<void> {
    const triples = pages.flatMap((page) => triplesOf(position, page));
    for (let first = 0; first < triples.length; first += MOST_ENTRIES) {
      const args = [position.id, JSON.stringify(location), ...triples.slice(first, first + MOST_ENTRIES).flat()];
      await this.#store.use((redis) => runScript(redis, WRITE_ENTRIES, args));
    }
  }

  async remove(position: LogPosition, keys: readonly WantedKey[]): Promise<void> {
    const names = keys.map((key) => nameOf(position, key));
    await this.#store.use((redis) => runScript(redis, REMOVE_ENTRIES, names));
  }
}

const nameOf = ({ epoch }: LogPosition, { prefix, row }: WantedKey): string =>
  digest(`${FORMAT} ${epoch} ${prefix.digest} ${row.key}`);

/** Each entry's name, its value, and the milliseconds that it has left. */
function triplesOf(position: LogPosition, { head, entries }: NewPage): [string, string, string][] {
  const { prefix, lifetime, tags, entityTag, headers } = head;
  const end = endOf(lifetime);
  const left = Math.floor(end - performance.now());
  if (left <= 0) return [];
  const stored = JSON.stringify({ lifetime: shifted(lifetime, -end), tags, entityTag, headers } satisfies StoredHead);
  const ofAll = digestsOf(tags);
  return entries.map(({ row, json: { source, start, end }, identity, tags: own }) => {
    const name = nameOf(position, { prefix, row });
    const digests = ofAll + digestsOf(entityTag === undefined ? own : [entityTag + identity, ...own]);
    const lines = [digests, stored, JSON.stringify([identity, own]), source.bytes.toString("utf8", start, end)];
    return [name, seal(name, lines.join("\n")), String(left)];
  });
}

const digestsOf = (tags: readonly string[]): string => tags.map((tag) => ` ${digest(tag)}`).join("");

function headOf(
  { lifetime, tags, entityTag, headers }: StoredHead,
  prefix: KeyPrefix,
  askedAt: number,
  left: number,
): PageHead {
  return { prefix, lifetime: shifted(lifetime, askedAt + left), askedAt, tags, entityTag, headers };
}

function shifted({ freshUntil, revalidateUntil, errorUntil, scope, vary }: Lifetime, by: number): Lifetime {
  return {
    freshUntil: freshUntil + by,
    revalidateUntil: revalidateUntil + by,
    errorUntil: errorUntil + by,
    scope,
    vary,
  };
}
