/** What reads the configuration and makes deployments for a daemon. */
import type { Config } from "../config/config.ts";
import type { Deployment } from "../router/deployment.ts";
import type { Inputs } from "../router/supergraphs/inputs.ts";

export interface Loader {
  readConfig(): Promise<Config>;
  makeDeployment(config: Config, inputs: Inputs): Promise<Deployment>;
}
