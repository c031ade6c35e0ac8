/** All that it takes to serve one version of the graph. It is plain data, and crosses threads. */

import { ConfigError } from "../base/config-error.ts";
import { suggest } from "../base/suggest.ts";
import { summarize } from "../compose/composition-error.ts";
import { accessWarnings, tokenSettings } from "../config/access.ts";
import type { Config } from "../config/config.ts";
import { locationSettings } from "../config/locations.ts";
import { readManifests } from "../config/manifests.ts";
import { knownProfiles } from "../config/profiles.ts";
import { restLocationSettings } from "../config/rest.ts";
import type { TokenSettings } from "../features/auth/token-settings.ts";
import type { TrustedDocument } from "../features/persisted-documents/documents.ts";
import { type CacheSchema, cacheSchemasOf } from "../features/response-cache/cache-schema.ts";
import type { LocationSettings } from "../location/connect.ts";
import type { PlanJob } from "../plan/jobs.ts";
import { isPercent, labelsOf } from "../supergraph/labels.ts";
import { fieldsLeadingToMutations } from "../supergraph/mutating-fields.ts";
import { policiesOf } from "../supergraph/rule-names.ts";
import type { Inputs } from "./supergraphs/inputs.ts";
import { buildSupergraph, type LoadedSupergraph } from "./supergraphs/supergraph.ts";

export interface Deployment {
  readonly config: Config;
  /** Its SDL. */
  readonly supergraph: string;
  readonly profiles: readonly string[];
  /** Those that its access rules name. */
  readonly policies: readonly string[];
  /** The override labels that only a plugin can turn on. */
  readonly labels: readonly string[];
  readonly locations: readonly LocationSettings[];
  readonly trusted: readonly TrustedDocument[];
  readonly tokens: TokenSettings | undefined;
  /** By location, where `responseCache` or `cacheControl` is set. */
  readonly cacheSchemas: ReadonlyMap<string, CacheSchema> | undefined;
  /** Where `shadow` is set: the names of the fields through which a query can mutate. */
  readonly mutatingFields: readonly string[];
  /** What other replicas use most, for a front that has no history of its own. */
  readonly expected?: readonly PlanJob[];
  /** For the log. */
  readonly warnings: readonly string[];
}

export async function makeDeployment(config: Config, inputs: Inputs): Promise<Deployment> {
  const loaded = await buildSupergraph(inputs, config);
  const deployment = deploymentOf(config, loaded);
  // In the library the caller may give scopes, so only the daemon warns that nobody has any.
  return { ...deployment, warnings: [...deployment.warnings, ...accessWarnings(loaded.supergraph, config)] };
}

/** `inProcess` names the locations that need no settings, since they are in the caller's process. */
export function deploymentOf(
  config: Config,
  { supergraph, sdl, warnings }: LoadedSupergraph,
  inProcess: readonly string[] = [],
): Deployment {
  const stranger = Object.keys(config.locations).find((name) => !supergraph.locations.has(name));
  if (stranger !== undefined) {
    const hint = suggest(stranger, [...supergraph.locations.keys()]);
    throw new ConfigError(`${config.file}: locations.${stranger} is not a location of the supergraph. ${hint}`);
  }
  const profiles = knownProfiles([supergraph], config);
  const profile = config.visibility.default;
  const isStray = profile !== undefined && profile !== "*" && !profiles.includes(profile);
  const restWarnings: string[] = [];
  const locations = [...supergraph.locations.values()]
    .filter(({ name }) => !inProcess.includes(name))
    .map(({ name, url, rest }) =>
      rest ? restLocationSettings(config, name, rest, restWarnings) : locationSettings(config, name, url),
    );
  return {
    config,
    supergraph: sdl,
    profiles,
    policies: policiesOf([...supergraph.access.values()].flat()),
    labels: [...labelsOf(supergraph).keys()].filter((label) => !isPercent(label)),
    trusted: readManifests(config),
    locations,
    tokens: tokenSettings(config, locations),
    cacheSchemas: config.responseCache || config.cacheControl ? cacheSchemasOf(supergraph) : undefined,
    mutatingFields: config.shadow ? fieldsLeadingToMutations(supergraph.schema) : [],
    warnings: [...warnings.map(summarize), ...restWarnings, ...(isStray ? [strayDefault(profile, profiles)] : [])],
  };
}

function strayDefault(profile: string, profiles: readonly string[]): string {
  const hint = profiles.length > 0 ? suggest(profile, profiles) : "Name one in @visibility or visibility.tags.";
  return `visibility.default is "${profile}", which is no profile. ${hint}`;
}
