/** The documents that clients have persisted, by their SHA-256. They outlive reloads, and any may be forgotten. */
import { BroadcastChannel } from "node:worker_threads";
import { LRUCache } from "lru-cache";
import type { Bytes } from "../../base/bytes.ts";
import type { SharedStore } from "../../base/shared-store.ts";

const ENTRY_BYTES = 256;
const DAY = 24 * 3_600_000;
/** Anyone may persist a document, so the store is given no large ones. */
const LARGEST_SHARED = 256 << 10;
const DIGEST = /^[\da-f]{64}$/;

export class AutomaticDocuments {
  readonly #documents: LRUCache<string, Bytes>;
  readonly #fronts: BroadcastChannel | undefined;
  readonly #store: SharedStore | undefined;

  /** `size` is in bytes. With `amongFronts`, each thread tells the others what it is given. */
  constructor(size: number, { amongFronts = false, store }: { amongFronts?: boolean; store?: SharedStore } = {}) {
    this.#documents = new LRUCache({ maxSize: size, sizeCalculation: ({ length }) => length + ENTRY_BYTES });
    this.#store = store;
    if (!amongFronts) return;
    this.#fronts = new BroadcastChannel("serger:documents");
    // Only `keep` posts there.
    this.#fronts.onmessage = (event) => this.#documents.set(...(event as { data: [string, Bytes] }).data);
  }

  async get(digest: string): Promise<Bytes | undefined> {
    const known = this.#documents.get(digest);
    if (known !== undefined || !DIGEST.test(digest)) return known;
    const shared = await this.#store?.get(`document:${digest}`);
    if (shared !== undefined) this.#documents.set(digest, shared);
    return shared;
  }

  keep(digest: string, query: Bytes): void {
    if (this.#documents.get(digest) !== undefined) return;
    this.#documents.set(digest, query);
    this.#fronts?.postMessage([digest, query]);
    if (query.length <= LARGEST_SHARED) void this.#store?.set(`document:${digest}`, query, DAY);
  }

  close(): void {
    this.#fronts?.close();
  }
}
