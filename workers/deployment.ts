/** The thread that composes a large graph for a reload. */
export { runDeploymentTask as default } from "../src/server/deployment-thread.ts";
