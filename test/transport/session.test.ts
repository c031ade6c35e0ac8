import { expect, test, vi } from "vitest";
import { Streams } from "../../src/features/limits/streams.ts";
import { Session } from "../../src/transport/websocket/session.ts";

test("an operation that never ends, as in a hook, holds up a shutdown only while its socket is open", async () => {
  const streams = new Streams(1);
  const run = vi.fn(() => new Promise(() => {}));
  const settings = { run, streams, bodySize: 1000, gate: { admit: () => ({ headers: {} }) } };
  const session = new Session({ send() {}, close() {} }, () => ({}), settings);
  for (const message of [{ type: "connection_init" }, { type: "subscribe", id: "1", payload: { query: "{ a }" } }])
    session.message(Buffer.from(JSON.stringify(message)));
  await vi.waitFor(() => expect(run).toHaveBeenCalled());

  const ended = vi.fn();
  streams.close().then(ended);
  await new Promise(setImmediate);
  expect(ended).not.toHaveBeenCalled();
  session.closed();
  await vi.waitFor(() => expect(ended).toHaveBeenCalled());
});
