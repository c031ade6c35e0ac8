import type { Log } from "../base/log.ts";
import { SharedStore } from "../base/shared-store.ts";
import type { Config } from "../config/config.ts";

/** What replicas share, where `cache.redis` is set. */
export function openStore({ cache: { redis: url, prefix, timeout } }: Config, log: Log): SharedStore | undefined {
  if (url === undefined) return undefined;
  return new SharedStore({ url, prefix, timeout }, (cause) =>
    log.warn({ cause }, "cache.redis fails, so this replica goes on alone"),
  );
}
