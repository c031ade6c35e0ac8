import { amended } from "../base/amended.ts";
import { RequestError } from "../base/errors.ts";
import { CLIENT_LEFT } from "../contracts/operation-context.ts";
import type { Result } from "../contracts/result.ts";
import { asLastPart } from "./internal-errors.ts";

/** It must not throw. If it gives a `RequestError` in place of another result, no more follow. */
export type ChangeResult = (result: Result) => Result | Promise<Result>;

/** Passes a reply through `change`, or else each of its parts or events. */
export function withEachResult(result: Result, change: ChangeResult): Result | Promise<Result> {
  const { rest, events } = result;
  if (events) return amended(result, { events: changeEach(events, change, lastEvent) });
  if (!rest) return change(result);
  return Promise.resolve(change(result)).then((first) =>
    first instanceof RequestError ? first : amended(first, { rest: changeEach(rest, change, asLastPart) }),
  );
}

/** A subscription that is cancelled ends without a word, but parts need their last. */
const lastEvent = (error: RequestError): Result | undefined => (error.status === CLIENT_LEFT ? undefined : error);

async function* changeEach(
  results: AsyncIterable<Result>,
  change: ChangeResult,
  asLast: (error: RequestError) => Result | undefined,
): AsyncIterable<Result> {
  for await (const result of results) {
    const changed = await change(result);
    const isLast = changed instanceof RequestError && changed !== result;
    const sent = isLast ? asLast(changed) : changed;
    if (sent) yield sent;
    if (isLast) return;
  }
}
