/** A location as the cache sees it. */
import type { OperationContext } from "../../contracts/operation-context.ts";
import type { CacheSchema } from "./cache-schema.ts";
import type { LifetimeSettings } from "./lifetime.ts";

export interface CacheSettings extends LifetimeSettings {
  /** Without it, the location's lifetimes only count toward the client's `Cache-Control`. */
  readonly isKept: boolean;
  /** In lower case. */
  readonly ignoreHeaders: readonly string[];
}

export interface CachedLocation extends CacheSettings {
  readonly name: string;
  readonly schema: CacheSchema;
  /** All else that is the same for each of its fetches, and that its answers may depend on, such as its URL. */
  readonly address: unknown;
  /** The names and values, in turn, that it gets for an operation whose hooks have `set` these. A name may come twice. */
  headersFor(context: OperationContext, set?: Readonly<Record<string, string>>): readonly string[];
  /** Those of them that say who the client is, beside `authorization` and `cookie`. */
  readonly claimHeaders: readonly string[];
  /** Whether its answer to this operation may depend on an object of the user's, which no key can hold. */
  readsContext(context: OperationContext): boolean;
}
