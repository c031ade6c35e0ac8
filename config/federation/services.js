// Serves this folder's locations with plain graphql-js, over made-up data. By itself, it listens from port 4011 on.
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createServer } from "node:http";
import { fileURLToPath } from "node:url";
import { buildSchema } from "graphql";
import { createHandler } from "../demo/handler.js";

const TOOLS = [
  { __typename: "HandTool", id: "t1", name: "Block plane", worth: 60 },
  { __typename: "PowerTool", id: "t2", name: "Hammer drill", worth: 240, watts: 850 },
  { __typename: "PowerTool", id: "t3", name: "Belt sander", worth: 150, watts: 600 },
];
const MEMBERS = [
  { card: "A-17", name: "Makers' Guild", street: "Kiln Lane" },
  { card: "B-02", name: "Allotment Society", street: "Orchard Row" },
];
const LOANS = [
  { daysLeft: -3, tool: { id: "t2" }, borrower: { card: "A-17", name: "Makers' Guild" } },
  { daysLeft: 9, tool: { id: "t3" }, borrower: { card: "A-17", name: "Makers' Guild" } },
  { daysLeft: -1, tool: { id: "t1" }, borrower: { card: "B-02", name: "Allotment Society" } },
];

const tool = ({ id }) => TOOLS.find((each) => each.id === id);
const member = ({ card }) => MEMBERS.find((each) => each.card === card);

/** For each location, its root fields, and how it finds each entity from a representation. */
const LOCATIONS = {
  tools: { root: { tools: TOOLS }, entities: { Tool: tool, HandTool: tool, PowerTool: tool } },
  members: { root: { member }, entities: { Member: member } },
  loans: {
    root: { overdue: LOANS.filter(({ daysLeft }) => daysLeft < 0) },
    entities: {
      Member: ({ card }) => ({ card, loans: LOANS.filter(({ borrower }) => borrower.card === card) }),
      Tool: ({ id, worth }) => ({ id, deposit: () => Math.ceil(worth / 5) }),
    },
  },
};

/** Adds what a Federation library would. */
function handlerOf(sdl, { root, entities }) {
  const objects = Object.keys(entities).filter((name) => sdl.includes(`type ${name} `));
  const plumbing = `
    scalar _Any
    union _Entity = ${objects.join(" | ")}
    type _Service { sdl: String }
    extend type Query { _entities(representations: [_Any!]!): [_Entity]! _service: _Service! }`;
  const find = (representation) => {
    const found = entities[representation.__typename]?.(representation);
    return found && { __typename: representation.__typename, ...found };
  };
  const rootValue = { ...root, _service: { sdl }, _entities: ({ representations }) => representations.map(find) };
  // The directives are for the router, so the services need not declare them.
  return createHandler({ schema: buildSchema(sdl + plumbing, { assumeValidSDL: true }), rootValue });
}

/** Without `firstPort`, each service takes any port that is free. */
export async function startServices(firstPort) {
  const servers = [];
  const urls = {};
  for (const [name, location] of Object.entries(LOCATIONS)) {
    const server = createServer(handlerOf(readFileSync(new URL(`${name}.graphql`, import.meta.url), "utf8"), location));
    await once(server.listen(firstPort ? firstPort + servers.length : 0, "127.0.0.1"), "listening");
    servers.push(server);
    urls[name] = `http://127.0.0.1:${server.address().port}/graphql`;
  }
  return {
    urls,
    close() {
      for (const server of servers) server.close().closeAllConnections();
    },
  };
}

if (process.argv[1] === fileURLToPath(import.meta.url)) console.table((await startServices(4011)).urls);
