/** All that a front needs to serve one version of the graph. It is plain data, and crosses threads. */
import type { Config } from "../config/config.ts";
import { ConfigError } from "../config/config-error.ts";
import { locationSettings } from "../config/locations.ts";
import type { LoadedSupergraph } from "../config/supergraph.ts";
import { suggest } from "../config/values.ts";
import type { LocationSettings } from "../location/connect.ts";
import { profileNames } from "../supergraph/api-schema.ts";

export interface Deployment {
  readonly config: Config;
  /** Its SDL. */
  readonly supergraph: string;
  readonly profiles: readonly string[];
  readonly locations: readonly LocationSettings[];
}

export function deploymentOf(config: Config, { supergraph, sdl }: LoadedSupergraph): Deployment {
  const stranger = Object.keys(config.locations).find((name) => !supergraph.locations.has(name));
  if (stranger !== undefined) {
    const hint = suggest(stranger, [...supergraph.locations.keys()]);
    throw new ConfigError(`${config.file}: locations.${stranger} is not a location of the supergraph. ${hint}`);
  }
  return {
    config,
    supergraph: sdl,
    profiles: [...profileNames(supergraph)],
    locations: [...supergraph.locations.values()].map(({ name, url }) => locationSettings(config, name, url)),
  };
}
