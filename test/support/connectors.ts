/** A REST location `depot` in front of a real server, beside a GraphQL location `boats`, in a router of the library. */
import { buildSchema, graphql } from "graphql";
import { onTestFinished } from "vitest";
import { compose, createRouter, loadSupergraph } from "../../src/index.ts";
import { httpService } from "./service.ts";

const FEDERATION = `extend schema @link(url: "https://specs.apollo.dev/federation/v2.12",
  import: ["@key", "@external", "@requires", "@shareable", "@override", "@interfaceObject"])`;

/** `source` is more arguments for the source `api`, and `http` more of its `http`. */
export const connected = (sdl, { source = "", http = "" } = {}) => `${FEDERATION}
  @link(url: "https://specs.apollo.dev/connect/v0.3", import: ["@source", "@connect"])
  @source(name: "api", http: { baseURL: "http://depot.test/v1" ${http} } ${source})
${sdl}`;

/** A `@connect` to the source `api`. */
export const connect = (http, selection, more = "") =>
  `@connect(source: "api", http: { ${http} }, selection: ${JSON.stringify(selection)} ${more})`;

export const BOATS = `${FEDERATION}
  type Boat @key(fields: "id") { id: ID! name: String tons: Int }
  type Query { boats(ids: [ID!]!): [Boat] }`;

const boat = (id) => ({ __typename: "Boat", id, name: `boat ${id}`, tons: id === "2" ? null : Number(id) * 10 });

/** A reply other than JSON with status 200. */
export class Reply {
  constructor(status, body, headers = {}) {
    Object.assign(this, { status, body, headers: { "content-type": "application/json", ...headers } });
  }
}

/** `answer` gets `{ method, url, path, query, headers, body }`, and gives JSON or a `Reply`. */
export async function restService(answer) {
  const service = await httpService(async (response, call) => {
    const [path, query] = call.url.split("?");
    const given = await answer(
      Object.assign(call, { method: response.req.method, path, query: new URLSearchParams(query) }),
    );
    const { status, headers, body } = given instanceof Reply ? given : new Reply(200, given);
    response
      .writeHead(status, headers)
      .end(typeof body === "string" || Buffer.isBuffer(body) ? body : JSON.stringify(body));
  });
  return Object.assign(service, {
    base: service.url.replace("/graphql", "/v1"),
    urls: () => service.calls.map(({ url }) => url),
  });
}

/** The router reads the supergraph from its text, so that each test also holds the file's format. */
export async function depot(
  sdl,
  answer,
  { source, http, location = {}, config, boats = BOATS, serveBoats = inProcessBoats, reshape, ...options } = {},
) {
  const api = await restService(answer);
  const locations = { boats, depot: { schema: connected(sdl, { source, http }), ...reshape } };
  const supergraph = loadSupergraph(compose({ locations }).sdl);
  const router = createRouter({
    supergraph,
    locations: {
      boats: serveBoats,
      depot: { retries: 0, ...location, sources: { api: { url: api.base, config }, ...location.sources } },
    },
    ...options,
  });
  onTestFinished(() => router.close());
  async function post(query, variables, headers = {}) {
    const body = JSON.stringify({ query, variables });
    const init = { method: "POST", body, headers: { "content-type": "application/json", ...headers } };
    return router.fetch(new Request("http://router.test/graphql", init));
  }
  return { api, router, supergraph, post, ask: async (...given) => (await post(...given)).json() };
}

function inProcessBoats(source, variableValues) {
  const plumbing =
    "scalar _Any union _Entity = Boat extend type Query { _entities(representations: [_Any!]!): [_Entity]! }";
  const schema = buildSchema(`${BOATS} ${plumbing}`, { assumeValidSDL: true });
  const rootValue = {
    boats: ({ ids }) => ids.map(boat),
    _entities: ({ representations }) => representations.map(({ id }) => boat(id)),
  };
  return graphql({ schema, source, variableValues, rootValue });
}
