/** Makes a deployment of what `lastGood` kept, without losing what the user has changed since. */

import { ConfigError } from "../base/config-error.ts";
import { own } from "../base/records.ts";
import { CompositionError } from "../compose/composition-error.ts";
import type { Config } from "../config/config.ts";
import type { Deployment } from "../router/deployment.ts";
import { readLocations } from "../router/supergraphs/inputs.ts";
import type { Kept } from "./last-good.ts";
import type { Loader } from "./loader.ts";

/** Composes the kept schemas with the local files as they are now. Where it cannot, the copy serves with a warning. */
export async function deploymentFromLastGood(
  loader: Loader,
  config: Config,
  { supergraph, schemas = {} }: Kept,
): Promise<Deployment> {
  if (config.supergraph !== undefined) return loader.makeDeployment(config, { supergraph });
  try {
    const locations = await readLocations(config, async ({ name }) => {
      const schema = own(schemas, name);
      if (!schema) throw new ConfigError(`The schema of "${name}" was not kept with it.`);
      return schema;
    });
    return await loader.makeDeployment(config, { locations });
  } catch (error) {
    if (!(error instanceof ConfigError || error instanceof CompositionError)) throw error;
    const deployment = await loader.makeDeployment(config, { supergraph });
    const warning =
      "The last good supergraph serves as it was composed. Any later change to an overlay, a schema's file or a " +
      `location's settings is NOT in force, so what it hides is still visible. ${error.message}`;
    return { ...deployment, warnings: [warning, ...deployment.warnings] };
  }
}
