/** Two Federation services on loopback, and routers in this process with their caches on. */
import { buildSchema, graphql } from "graphql";
import { onTestFinished, vi } from "vitest";
import { compose, createRouter } from "../../../src/index.ts";
import { samplesOf } from "../../support/metrics.ts";
import { httpService } from "../../support/service.ts";

export const KEY = "k".repeat(32);
export const LINK = `extend schema @link(url: "https://specs.apollo.dev/federation/v2.12",
  import: ["@key", "@external", "@requires", "@cacheTag", "@interfaceObject"])`;

export const BOATS = `${LINK}
  type Boat @key(fields: "id") { id: ID! length: Int }
  type Skipper @key(fields: "id") { id: ID! }
  type Query { boats(ids: [ID!]!, length: Int): [Boat] skippers: [Skipper] me: String echo(json: Json): Json }
  type Mutation { sail(id: ID!): Boat }
  scalar Json`;

export const BERTHS = `${LINK}
  type Boat @key(fields: "id") {
    id: ID! length: Int @external berth(prefix: String): String fee: Int @requires(fields: "length") firm: String!
  }
  type Skipper @key(fields: "id") { id: ID! locker: String }`;

/**
 * `headers` and `extensions` go with its replies, and `answer` may be replaced. `asked()` gives the ids that it was
 * asked for since the last call.
 */
async function service(sdl, root) {
  const types = [...sdl.matchAll(/type (\w+)[^{]*@key/g)].map(([, name]) => name);
  const plumbing = `scalar _Any union _Entity = ${types.join(" | ")}
    ${sdl.includes("type Query") ? "extend" : ""} type Query { _entities(representations: [_Any!]!): [_Entity]! }`;
  const schema = buildSchema(`${sdl} ${plumbing}`, { assumeValidSDL: true });
  const ids = [];
  const _entities = ({ representations }, call) => {
    call.representations = representations;
    return representations.map((given) => {
      ids.push(given.id ?? given.code);
      const entity = self.entity(given, call);
      return entity && !(entity instanceof Error) ? { __typename: given.__typename, ...entity } : entity;
    });
  };
  const self = await httpService(async (response, call) => {
    const { query: source, variables: variableValues } = JSON.parse(call.body);
    const result = await graphql({
      schema,
      source,
      variableValues,
      rootValue: { ...root, _entities },
      contextValue: call,
    });
    response.writeHead(200, { "content-type": "application/json", ...self.headers });
    response.end(self.write({ ...result, extensions: self.extensions?.(call) }));
  });
  return Object.assign(self, {
    headers: { "cache-control": "max-age=60" },
    write: JSON.stringify,
    entity: ({ id, code = id, length }) => ({
      berth: ({ prefix = "berth" }) => `${prefix} ${code}`,
      fee: length,
      firm: "firm",
      locker: `locker ${id}`,
    }),
    asked: () => ids.splice(0).join(""),
  });
}

export async function marina({ boats: boatsSdl = BOATS, berths: berthsSdl = BERTHS, root, ...settings } = {}) {
  const boats = await service(boatsSdl, {
    boats: ({ ids, length }) => ids.map((id) => ({ id, length })),
    skippers: [{ id: "a" }, { id: "b" }],
    me: (_, { headers }) => headers.authorization ?? headers["x-user"] ?? "nobody",
    echo: ({ json }) => json,
    sail: ({ id }) => ({ id }),
    ...root,
  });
  const berths = await service(berthsSdl, root);
  const schemas = { boats: boatsSdl, berths: berthsSdl };

  /** Another router in front of the same services. */
  function start({ locations = {}, supergraph = compose({ locations: schemas }), ...more } = {}) {
    const router = createRouter({
      supergraph,
      responseCache: { invalidation: { key: KEY } },
      ...more,
      defaults: { retries: 0, ...more.defaults },
      locations: { boats: { url: boats.url, ...locations.boats }, berths: { url: berths.url, ...locations.berths } },
    });
    onTestFinished(() => router.close());
    async function post(path, body, headers = {}, init = {}) {
      const all = { "content-type": "application/json", ...headers };
      const text = typeof body === "string" ? body : JSON.stringify(body);
      const request = new Request(`http://router.test${path}`, { method: "POST", headers: all, body: text, ...init });
      const response = await router.fetch(request);
      const { status } = response;
      return {
        status,
        headers: response.headers,
        control: response.headers.get("cache-control"),
        json: await response.json(),
      };
    }
    const ask = (query, headers, variables) => post("/graphql", { query, variables }, headers);
    return {
      router,
      post,
      ask,
      invalidate: (...items) => post("/invalidate", items, { authorization: KEY }),
      metrics: () => samplesOf(router.metrics()),
      /** Asks for the berths of these boats, and gives the ids that reached their location. */
      async fetched(...ids) {
        const { json } = await ask(berthsOf(...ids));
        if (json.errors) throw new Error(JSON.stringify(json));
        return berths.asked();
      },
    };
  }
  return { boats, berths, schemas, start, ...start(settings) };
}

export const berthsOf = (...ids) => `{ boats(ids: ${JSON.stringify(ids.map(String))}) { berth } }`;

/** Stops the router's clock, and gives a function that moves it on by so many seconds. */
export function movableClock() {
  let now = Math.ceil(performance.now());
  const spy = vi.spyOn(performance, "now").mockImplementation(() => now);
  onTestFinished(() => spy.mockRestore());
  return (seconds) => {
    now += seconds * 1000;
  };
}
