export { withConnectors } from "./apollo.ts";
export { inputsOf } from "./mappings.ts";
