/** What a client gets when the router, or code that a user gave it, throws. */
import { type RequestError, requestError } from "../base/errors.ts";
import type { OperationContext } from "../contracts/operation-context.ts";
import { type Result, resultOf } from "../contracts/result.ts";

/** Tells the operator. The client is told nothing of the cause, unless this returns a message. Never throws. */
export type ReportBug = (error: unknown, context: OperationContext) => string | undefined;

const LAST_PART = Buffer.from(',"hasNext":false}');

export function internalError(error: unknown, context: OperationContext, report: ReportBug): RequestError {
  return requestError(
    500,
    "INTERNAL_SERVER_ERROR",
    report(error, context) ?? "The router failed to run the operation.",
  );
}

/** Passes results on. If they throw, it ends with what `failed` gives, as the last part or as a last event. */
export async function* endingInError(
  results: AsyncIterable<Result>,
  kind: "parts" | "events",
  failed: (error: unknown) => RequestError,
): AsyncIterable<Result> {
  try {
    yield* results;
  } catch (error) {
    const last = failed(error);
    yield kind === "events" ? last : asLastPart(last);
  }
}

export function asLastPart({ body, errorCount }: RequestError): Result {
  return resultOf(Buffer.concat([body.subarray(0, -1), LAST_PART]), errorCount);
}
