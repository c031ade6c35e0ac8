export { SupergraphError } from "./error.ts";
export { loadSupergraph } from "./load.ts";
export { printSupergraph } from "./print.ts";
