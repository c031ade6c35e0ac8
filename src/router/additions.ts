/** What only some configurations add to a generation. It is loaded only for those. */
import type { Config } from "../config/config.ts";
import type { Hooked } from "../features/plugins/hooked.ts";
import type { Log } from "../features/telemetry/log.ts";

export interface Additions {
  readonly hooked?: Hooked | undefined;
  readonly explorer?: typeof import("../features/explorer/explorer.ts") | undefined;
}

/** Throws a `ConfigError` for hooks that cannot be used. */
export async function loadAdditions(config: Config, log: Log): Promise<Additions> {
  const explorer = config.explorer.enabled ? await import("../features/explorer/explorer.ts") : undefined;
  if (config.hooks === undefined) return { explorer };
  const [{ Hooked }, { loadHooks }] = await Promise.all([
    import("../features/plugins/hooked.ts"),
    import("../features/plugins/load.ts"),
  ]);
  const hooks = await loadHooks(config.hooks, config);
  return { explorer, hooked: new Hooked(hooks, (err) => log.error({ err }, "A hook failed")) };
}
