/** Executes an operation: as one reply, as a reply in parts, or as a subscription. */
import { amended } from "../base/amended.ts";
import { invalidOperation } from "../base/errors.ts";
import { MEMORY_FULL, MemoryShare } from "../contracts/memory.ts";
import { EMPTY_RESULT, type Result } from "../contracts/result.ts";
import type { SourceReply, SourceRequest } from "../contracts/source.ts";
import { executeInParts } from "./deferred.ts";
import { noRoomForReply } from "./no-room.ts";
import { type Execution, Run } from "./run.ts";
import { shapeErrors, shapeReply } from "./shape.ts";
import { unshapedReply } from "./unshaped.ts";

/** For a bug of the router's own it rejects, and its `rest` or `events` throws. */
export function execute(execution: Execution): Promise<Result> {
  const { plan, context } = execution;
  if (plan.operation === "subscription") return subscribe(execution);
  if (plan.first) return executeInParts(execution, plan.first);
  return executeWhole(execution, context.request.options?.unshaped ? unshapedReply : shapeReply);
}

function executeWhole(execution: Execution, write: typeof shapeReply, event?: SourceReply): Promise<Result> {
  return new Promise((resolve, failed) => {
    const finished = (run: Run): void => resolve(writeWhole(execution, run, write));
    new Run(execution, { finished, failed }).start(event);
  });
}

function writeWhole({ plan, context: { memory } }: Execution, run: Run, write: typeof shapeReply): Result {
  if (memory.refused && plan.operation === "query" && !plan.mutates) return MEMORY_FULL;
  const room = Math.min(plan.replySize, memory.room);
  const result = write(plan.shape, run, room) ?? noRoomForReply(plan, room < plan.replySize);
  memory.add(result.body.length);
  return result;
}

async function subscribe(execution: Execution): Promise<Result> {
  const { context, plan, sourceOf } = execution;
  const fetch = plan.fetches.find(({ kind }) => kind === "subscription");
  // Its root field is denied or skipped.
  if (!fetch) return executeWhole(execution, shapeReply);
  const { location } = fetch;
  const { subscribe } = sourceOf(location);
  if (!subscribe)
    return invalidOperation("SUBSCRIPTION_NOT_SERVED", `The location "${location}" takes no subscriptions.`, location);
  // So that clients with the same values ask the location in the same words, whichever of them came first.
  context.literalsAsVariables = false;
  const request = detached(new Run(execution, { finished() {}, failed() {} }).requestOf(fetch));
  return amended(EMPTY_RESULT, { events: joinEvents(execution, subscribe(request), context.memory.bytes) });
}

/** Without the run that made it, which every idle subscription would otherwise keep. */
function detached(request: SourceRequest): SourceRequest {
  const batches = request.batches.map(({ step, json, groups }) => ({
    step,
    json,
    groups: groups.map(({ parts, count, offsets }) => ({ parts, count, offsets })),
  }));
  return { ...request, batches };
}

/**
 * The plan runs once for each event. One is joined at a time, so that a later one never shows older data.
 *
 * A subscription may outlast its request, so it has a share of memory of its own, with the bytes that the request held.
 * The context's share is that of one event, until the client has taken it.
 */
async function* joinEvents(
  execution: Execution,
  events: AsyncIterable<SourceReply>,
  held: number,
): AsyncIterable<Result> {
  const { context } = execution;
  if (context.cancelled) return;
  const { budget } = context.memory;
  const lasting = new MemoryShare(budget);
  lasting.add(held);
  context.memory = new MemoryShare(budget);
  context.onCancel(() => {
    lasting.close();
    context.memory.close();
  });
  for await (const event of events) {
    const { failure } = event;
    const result = await executeWhole(execution, failure ? shapeErrors : shapeReply, event);
    if (context.cancelled) return;
    if (failure) return yield amended(result, { code: failure.code });
    yield result;
    if (context.cancelled) return;
    context.memory.close();
    context.memory = new MemoryShare(budget);
  }
}
