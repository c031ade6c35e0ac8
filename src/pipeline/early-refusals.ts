/** The stages that answer an operation whose fate was settled before it had a context. */
import type { Stage } from "./stage.ts";

/** For a request that was refused as it arrived, as for lack of capacity. */
export const refuseOnArrival: Stage = {
  operation: (next) => (context) =>
    context.request.refusal ? Promise.resolve(context.request.refusal) : next(context),
};

/** For parameters that the transport could not read. */
export const refuseMalformed: Stage = {
  operation: (next) => (context) => (context.malformed ? Promise.resolve(context.malformed) : next(context)),
};
