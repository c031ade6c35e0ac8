/** The thread that composes a large graph for a reload. */
export { runDeploymentTask as default } from "../src/daemon/deployment-thread.ts";
