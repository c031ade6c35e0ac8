/** The thread that reads the configuration and composes. */
export { runLoaderTask as default } from "../src/daemon/loader-tasks.ts";
