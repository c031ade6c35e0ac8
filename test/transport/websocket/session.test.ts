import { expect, test, vi } from "vitest";
import { capacity, noPlacesTaken } from "../../../src/features/limits/capacity.ts";
import { Pipeline } from "../../../src/pipeline/pipeline.ts";
import { Session } from "../../../src/transport/websocket/session.ts";

test("an operation that never ends, as in a hook, holds up a shutdown only while its socket is open", async () => {
  const run = vi.fn(() => new Promise(() => {}));
  const taken = noPlacesTaken();
  const stages = [capacity({ inflight: 1, subscriptions: 1 }, taken), { operation: () => run }];
  const pipeline = new Pipeline(stages, { locations: [], introspection: {} });
  const session = new Session({ send() {}, close() {} }, () => ({ header() {} }), pipeline, 1000);
  for (const message of [{ type: "connection_init" }, { type: "subscribe", id: "1", payload: { query: "{ a }" } }])
    session.message(Buffer.from(JSON.stringify(message)));
  await vi.waitFor(() => expect(run).toHaveBeenCalled());

  const ended = vi.fn();
  pipeline.close().then(ended);
  await new Promise(setImmediate);
  expect(ended).not.toHaveBeenCalled();
  session.closed();
  await vi.waitFor(() => expect(ended).toHaveBeenCalled());
  expect([...taken]).toEqual([0, 0, 0]);
});
