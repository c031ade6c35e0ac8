/** The counts of the rate limits: one for the process, whatever its fronts and reloads, and shared through Redis. */
import { hash } from "node:crypto";
import type Ipaddr from "ipaddr.js";
import { LRUCache } from "lru-cache";
import type * as Limiters from "rate-limiter-flexible";
import { lazyPackage } from "../../base/lazy-package.ts";
import type { SharedStore } from "../../base/shared-store.ts";
import type { Charge } from "./rate-limits.ts";

const loadIpaddr = lazyPackage<typeof Ipaddr>("ipaddr.js");
const loadLimiters = lazyPackage<typeof Limiters>("rate-limiter-flexible");

/** Beyond so many counts, the one that was used longest ago is forgotten. */
const MOST_COUNTS = 100_000;

export class Counter {
  readonly #store: SharedStore | undefined;
  // Each count brings its own limit and time.
  readonly #own = new (loadLimiters().RateLimiterMemory)({ points: 1, duration: 1, keyPrefix: "" });
  readonly #recent: LRUCache<string, true>;
  #shared: Limiters.RateLimiterRedis | undefined;

  constructor(store?: SharedStore, most = MOST_COUNTS) {
    this.#store = store;
    this.#recent = new LRUCache({ max: most, noDisposeOnSet: true, dispose: (_, key) => void this.#own.delete(key) });
  }

  /** See `Count`. */
  async count(charges: readonly Charge[], operations: number): Promise<number> {
    const distinct = new Map(charges.map((charge) => [keyOf(charge), charge.limit]));
    return Math.max(
      0,
      ...(await Promise.all([...distinct].map(([key, limit]) => this.#charge(key, limit, operations)))),
    );
  }

  /** The process always counts too, so that it goes on from the right number if Redis fails. */
  async #charge(key: string, { requests, per }: Charge["limit"], operations: number): Promise<number> {
    const window = { customDuration: per / 1000 };
    const waitAfter = (count: Limiters.RateLimiterRes | undefined): number =>
      count && count.consumedPoints > requests ? Math.max(1, count.msBeforeNext) : 0;
    this.#recent.set(key, true);
    const own = await this.#own.penalty(key, operations, window);
    const shared = await this.#store?.use((storeClient) => {
      this.#shared ??= new (loadLimiters().RateLimiterRedis)({
        storeClient,
        points: 1,
        duration: 1,
        keyPrefix: "rate",
      });
      return this.#shared.penalty(key, operations, window);
    });
    return waitAfter(shared ?? own);
  }
}

/** Hashed, since a name may be a secret, and of any length. */
function keyOf({ limit: { requests, per, header, claim }, name, address }: Charge): string {
  return hash("sha256", JSON.stringify([requests, per, header, claim, name ?? [networkOf(address)]]), "base64url");
}

/** One spelling for each address. In IPv6 one client has a whole /64 to choose from. Some proxies add a port. */
function networkOf(address: string): string {
  const bare = address.replace(/^\[(.*)\](?::\d+)?$|^([\d.]+):\d+$/, "$1$2");
  const ipaddr = loadIpaddr();
  return ipaddr.isValid(bare) ? ipaddr.process(bare).toByteArray().slice(0, 8).join(".") : bare;
}
