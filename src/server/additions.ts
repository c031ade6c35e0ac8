/** What only some configurations add to a generation. It is loaded only for those. */
import type { Config } from "../config/config.ts";
import type { Hooked } from "../hooks/hooked.ts";
import type { Log } from "../telemetry/log.ts";

export interface Additions {
  readonly hooked?: Hooked | undefined;
  readonly explorer?: typeof import("../explorer/explorer.ts") | undefined;
}

/** Throws a `ConfigError` for hooks that cannot be used. */
export async function loadAdditions(config: Config, log: Log): Promise<Additions> {
  const explorer = config.explorer.enabled ? await import("../explorer/explorer.ts") : undefined;
  if (config.hooks === undefined) return { explorer };
  const [{ Hooked }, { loadHooks }] = await Promise.all([import("../hooks/hooked.ts"), import("../hooks/load.ts")]);
  const hooks = await loadHooks(config.hooks, config);
  return { explorer, hooked: new Hooked(hooks, (err) => log.error({ err }, "A hook failed")) };
}
