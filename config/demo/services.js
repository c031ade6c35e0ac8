// Serves the GraphQL schemas of this folder with graphql-js, and the REST service.
// Run by itself, it listens on the ports from 4001 on.
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createServer } from "node:http";
import { fileURLToPath } from "node:url";
import { buildSchema } from "graphql";
import { createHandler } from "./handler.js";
import { serveLifts } from "./lifts.js";
import { bookings, huts, reviews, trails, weather } from "./resolvers.js";

// What a Federation library adds to a schema.
const ENTITIES = `
  scalar _Any
  union _Entity = Hut
  extend type Query { _entities(representations: [_Any!]!): [_Entity]! }`;

/** Gives their URLs by name. Without `firstPort`, each service takes any port that is free. */
export async function startServices(firstPort) {
  const urls = {};
  async function listen(name, handler, path) {
    const server = createServer(handler);
    await once(server.listen(firstPort ? firstPort + Object.keys(urls).length : 0, "127.0.0.1"), "listening");
    urls[name] = `http://127.0.0.1:${server.address().port}${path}`;
  }
  for (const [name, rootValue] of Object.entries({ huts, trails, weather, reviews, bookings })) {
    const sdl = readFileSync(new URL(`${name}.graphql`, import.meta.url), "utf8");
    // The directives are for the router, so the services need not declare them.
    const schema = buildSchema(rootValue._entities ? sdl + ENTITIES : sdl, { assumeValidSDL: true });
    await listen(name, createHandler({ schema, rootValue }), "/graphql");
  }
  await listen("lifts", serveLifts, "/v1");
  return urls;
}

if (process.argv[1] === fileURLToPath(import.meta.url)) console.table(await startServices(4001));
