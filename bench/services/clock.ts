/** Two locations for the subscriptions' benchmark: `clock` publishes, and each event is joined with `bells`. */
import { once } from "node:events";
import { createServer } from "node:http";
import { json } from "node:stream/consumers";
import { buildSchema, graphqlSync } from "graphql";
import { WebSocketServer } from "ws";
import { freePort } from "../program.ts";

export const SCHEMAS = {
  clock: "type Tick { id: ID! } type Query { now: Int } type Subscription { tick: Tick }",
  bells: 'type Tick { id: ID! chime: String } type Query { rung(id: ID!): Tick @stitch(key: "id") }',
};

/** What only a joined event has in it. */
export const JOINED = "ding";

export interface Clock {
  readonly url: string;
  readonly bellsUrl: string;
  /** How many subscriptions are open. */
  subscribed: number;
  joins: number;
  /** Sends an event to each subscription that is on a WebSocket. */
  tick(): void;
  close(): void;
}

type Execute = (payload: { query: string; variables?: Record<string, unknown> }) => string;

function executor(sdl: string, rootValue: object): Execute {
  const schema = buildSchema(sdl, { assumeValidSDL: true });
  return ({ query, variables }) =>
    JSON.stringify(graphqlSync({ schema, rootValue, source: query, variableValues: variables }));
}

export async function startClock(): Promise<Clock> {
  const event = executor(SCHEMAS.clock, { tick: { id: "1" } });
  const join = executor(SCHEMAS.bells, { rung: { chime: JOINED } });
  const sockets = new Set<Map<string, () => void>>();
  const server = createServer(async (request, response) => {
    if (request.url === "/bells") {
      clock.joins++;
      // The router is the only client.
      const payload = (await json(request)) as Parameters<Execute>[0];
      return response.writeHead(200, { "content-type": "application/json" }).end(join(payload));
    }
    clock.subscribed++;
    response.writeHead(200, { "content-type": "text/event-stream" }).on("close", () => clock.subscribed--);
    return response.write(":\n\n");
  });
  new WebSocketServer({ server }).on("connection", (socket) => {
    const senders = new Map<string, () => void>();
    sockets.add(senders);
    socket.on("close", () => {
      sockets.delete(senders);
      clock.subscribed -= senders.size;
    });
    socket.on("message", (data) => {
      const { type, id, payload } = JSON.parse(String(data));
      const send = (): void => socket.send(`{"type":"next","id":"${id}","payload":${event(payload)}}`);
      if (type === "connection_init") socket.send('{"type":"connection_ack"}');
      else if (type === "ping") socket.send('{"type":"pong"}');
      else if (type === "subscribe" && senders.set(id, send)) clock.subscribed++;
      else if (type === "complete" && senders.delete(id)) clock.subscribed--;
    });
  });
  const port = await freePort();
  const clock: Clock = {
    url: `http://127.0.0.1:${port}/`,
    bellsUrl: `http://127.0.0.1:${port}/bells`,
    subscribed: 0,
    joins: 0,
    tick() {
      for (const senders of sockets) for (const send of senders.values()) send();
    },
    close: () => server.close().closeAllConnections(),
  };
  await once(server.listen(port, "127.0.0.1"), "listening");
  return clock;
}
