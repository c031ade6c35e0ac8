import { UnavailableError } from "../../base/config-error.ts";
import type { Config } from "../../config/config.ts";
import { type Download, download } from "./download.ts";
import { askUplink } from "./uplink.ts";

/** Fetches the supergraph at a URL. If that is the registry's, its other endpoints stand in for one that fails. */
export async function fetchPublished(url: string, config: Config, known?: Download): Promise<Download> {
  const registry = config.registry?.urls[0] === url ? config.registry : undefined;
  const faults: string[] = [];
  for (const one of registry?.urls ?? [url]) {
    try {
      if (registry?.protocol === "uplink") return await askUplink(one, registry, config.limits.responseSize, known);
      return await download(one, config, known);
    } catch (error) {
      if (!(error instanceof UnavailableError)) throw error;
      faults.push(error.message);
    }
  }
  throw new UnavailableError(faults.join(" "));
}
