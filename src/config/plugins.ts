import type { Config } from "./config.ts";

export interface PluginEntry {
  /** Its key in the configuration. */
  readonly place: string;
  readonly module: string;
  readonly options?: Readonly<Record<string, unknown>> | undefined;
}

/** In order. The module under `hooks` is the first. */
export function pluginEntries({ hooks, plugins }: Pick<Config, "hooks" | "plugins">): PluginEntry[] {
  const listed = plugins.map((entry, index) => ({
    place: `plugins[${index}]`,
    ...(typeof entry === "string" ? { module: entry } : entry),
  }));
  return hooks === undefined ? listed : [{ place: "hooks", module: hooks }, ...listed];
}
