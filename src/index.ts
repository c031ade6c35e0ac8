/** The library. Every export is a promise to users: docs/guides/library.md describes each. */

export type { PlainResult as Result, ResultError } from "./base/plain-values.ts";
export { CompositionError } from "./compose/composition-error.ts";
export type { Diagnostic } from "./compose/diagnostic.ts";
export type { ValueMergers } from "./compose/input.ts";
export type {
  HookAnswer,
  HookedFetch,
  HookedFetchReply,
  HookedOperation,
  HookedRequest,
  HookedResponse,
  Hooks,
  PluginFactory,
} from "./contracts/plugin.ts";
export type {
  LocationFunction,
  Operation,
  PersistedOperation,
  PlanStore as PlanCache,
  RequestOptions,
  Router,
  RouterOptions,
  RouterRequest,
} from "./library/api.ts";
export type { HttpLocation } from "./library/option-types.ts";
export { createRouter } from "./library/router.ts";
export { type Server, serve } from "./library/serve.ts";
export {
  type ComposeOptions,
  compose,
  type LocationSchema,
  loadSupergraph,
  type PublicSupergraph as Supergraph,
} from "./library/supergraph.ts";
