/** Serves locations of the benchmark's graph: main.js NAME=PORT… */
import { createServer } from "node:http";
import { buildSchema, type GraphQLSchema, graphqlSync } from "graphql";
import { LRUCache } from "lru-cache";
import { ROOT } from "./data.ts";
import { answerRest } from "./rest.ts";
import { LOCATIONS, SCHEMAS } from "./schemas.ts";

const ports = new Map(process.argv.slice(2).map((pair) => [pair.split("=")[0], Number(pair.split("=")[1])]));
for (const name of LOCATIONS) {
  const port = ports.get(name);
  if (port) serve(withEntities(SCHEMAS[name]), port);
}

function withEntities(sdl: string): GraphQLSchema {
  const entities = [...sdl.matchAll(/type (\w+) @key\(fields: "\w+"\)/g)].map(([, name]) => name);
  const plumbing = `scalar _Any  union _Entity = ${entities.join(" | ")}
    extend type Query { _entities(representations: [_Any!]!): [_Entity]! }`;
  return buildSchema(`${sdl}\n${plumbing}`, { assumeValidSDL: true });
}

function serve(schema: GraphQLSchema, port: number): void {
  // graphql-js costs more than any contender does, so it answers each distinct request once.
  const replies = new LRUCache<string, Buffer>({
    maxSize: 64 * 2 ** 20,
    sizeCalculation: (reply, request) => reply.length + request.length,
    memoMethod: (request) => {
      if (request.startsWith("/")) return Buffer.from(JSON.stringify(answerRest(request)));
      const { query, variables, operationName } = JSON.parse(request);
      const result = graphqlSync({ schema, source: query, variableValues: variables, operationName, rootValue: ROOT });
      return Buffer.from(JSON.stringify(result));
    },
  });
  const server = createServer({ keepAliveTimeout: 600_000 }, (request, response) => {
    const chunks: Buffer[] = [];
    request.on("data", (chunk) => chunks.push(chunk));
    request.on("end", () => {
      const reply = replies.memo(request.method === "GET" ? (request.url ?? "/") : Buffer.concat(chunks).toString());
      response.writeHead(200, { "content-type": "application/json", "content-length": reply.length }).end(reply);
    });
  });
  server.listen(port, "127.0.0.1");
}
