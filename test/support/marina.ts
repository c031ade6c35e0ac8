/** A library's router over two real services. `berths` joins each boat, and publishes `docked` over SSE. */
import { onTestFinished } from "vitest";
import { compose, createRouter } from "../../src/index.ts";
import { executing, httpService } from "./service.ts";

export const MARINA = {
  boats: `scalar Long
    type Boat { id: ID! name: String tonnes: Long }
    type Query { boat(id: ID = 1): Boat @stitch(key: "id") header(name: String!): String }
    type Mutation { sail: Boat }
    type Subscription { docked: Boat }`,
  berths: `type Boat { id: ID! berth: String }
    type Query { moored(ids: [ID!]!): [Boat]! @stitch(key: "id") }
    type Mutation { release: Boolean }`,
};

export const JOIN = "{ boat { name berth } }";
export const JOINED = { data: { boat: { name: "Tern", berth: "B1" } } };

const supergraph = compose({ locations: MARINA });

/** An `answer` for a service. Text is sent as it is. */
export const answering =
  (body, status = 200, headers = {}) =>
  (response) =>
    response
      .writeHead(status, { "content-type": "application/json", ...headers })
      .end(typeof body === "string" ? body : JSON.stringify(body));

export async function marina({ locations = {}, ...options } = {}) {
  const streams = [];
  const boat = ({ id = 1 }) => ({ id, name: "Tern" });
  const run = executing(MARINA.boats, { boat, sail: boat, header: ({ name }, headers) => headers[name] });
  const boats = await httpService((response, call) =>
    call.headers.accept === "text/event-stream"
      ? streams.push(response.writeHead(200, { "content-type": "text/event-stream" })) && response.flushHeaders()
      : run(response, call),
  );
  const berths = await httpService(
    executing(MARINA.berths, { moored: ({ ids }) => ids.map((id) => ({ berth: `B${id}` })), release: true }),
  );
  const lines = [];
  const thrown = [];
  const write = (fields, msg) => lines.push({ ...fields, msg });
  const router = createRouter({
    supergraph,
    locations: {
      boats: { url: boats.url, subscriptions: { protocol: "sse" }, ...locations.boats },
      berths: { url: berths.url, retries: 0, ...locations.berths },
    },
    logger: { info: write, warn: write, error: write },
    onError: (error) => void thrown.push(error),
    ...options,
  });
  onTestFinished(() => router.close());

  async function post(body, headers = {}) {
    const init = { method: "POST", headers: { "content-type": "application/json", ...headers } };
    const given = typeof body === "string" ? { query: body } : body;
    const response = await router.fetch(new Request("http://router.test", { ...init, body: JSON.stringify(given) }));
    const text = await response.text();
    const json = /json/.test(response.headers.get("content-type")) && text ? JSON.parse(text) : undefined;
    const parts = text.match(/^\{.*\}/gm)?.map((part) => JSON.parse(part));
    return { status: response.status, headers: response.headers, text, json, parts };
  }
  const publish = (event) => streams.at(-1).write(`event: next\ndata: ${JSON.stringify(event)}\n\n`);
  return { router, boats, berths, lines, thrown, streams, post, publish };
}
