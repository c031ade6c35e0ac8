import { loadConfig } from "../../src/config/config.ts";
import { makeDeployment } from "../../src/router/deployment.ts";

/** Loads in this thread, which spares each test the start of another. Tests of the command use the real one. */
export const loaderOf = (flags) => ({ readConfig: async () => loadConfig(flags), makeDeployment });
