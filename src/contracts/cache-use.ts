/** What the response cache did for one fetch, for the stages around it. */

export interface CacheUse {
  /** How many of its entities were fresh in the cache, were served though stale, and were asked for. */
  readonly hits: number;
  readonly stale: number;
  readonly misses: number;
  /** Why some of those that were asked for were not kept. */
  readonly notKept: NotKept | undefined;
}

/** Each reason completes the sentence "It was not kept, since …". */
export const NOT_KEPT = {
  off: "the cache is off for this location",
  mutation: "it is part of a mutation or an upload",
  context: "the location reads a context that no key can hold",
  error: "it came with an error",
  "no-store": "Cache-Control says no-store or no-cache",
  "no-lifetime": "the location gave no max-age, and has no ttl",
  expired: "its lifetime was over when it came",
  vary: "the location sent Vary: *",
  private: "it is private, and its fetch carried no authorization, cookie or claim",
  invalidated: "an invalidation came while it was fetched",
  "too-large": "it is too large for responseCache.size",
};

export type NotKept = keyof typeof NOT_KEPT;
