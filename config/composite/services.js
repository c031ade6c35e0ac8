// The three services, on graphql-js and over made-up data. Run by itself, it listens on the ports 4011 to 4013.
import { readFileSync } from "node:fs";
import { createServer } from "node:http";
import { fileURLToPath } from "node:url";
import { buildSchema } from "graphql";
import { createHandler } from "../demo/handler.js";

const PLANTS = [
  { id: "1", code: "FIG-3", name: "Fig", grams: 3200, pot: { width: 19, height: 60 } },
  { id: "2", code: "THY-1", name: "Thyme", grams: 400, pot: { width: 9, height: 15 } },
  { id: "3", code: "FER-2", name: "Royal fern", grams: 1500, pot: { width: 17, height: 35 } },
];

const SHELVES = [
  { code: "FIG-3", name: "Fig", left: 2, price: 2400 },
  { code: "THY-1", name: "Thyme", left: 80, price: 350 },
  { code: "FER-2", name: "Royal fern", left: 4, price: 1200 },
];

const ROOTS = {
  catalog: {
    plants: () => PLANTS,
    plant: ({ by }) => PLANTS.find(({ id, code }) => id === by.id || code === by.label),
  },
  stock: {
    currency: "EUR",
    lastFew: () => SHELVES.filter(({ left }) => left < 5),
    lookups: { plant: ({ code }) => SHELVES.find((shelf) => shelf.code === code) },
  },
  delivery: {
    currency: "EUR",
    plant: ({ id }) => ({
      id,
      postage: ({ count, parcel }) => Math.ceil((count * parcel.grams) / 1000) * 100 + (parcel.height > 50 ? 500 : 0),
    }),
  },
};

/** A server for each location, by name, not yet listening. */
export function createServices() {
  return Object.entries(ROOTS).map(([name, rootValue]) => {
    const sdl = readFileSync(new URL(`${name}.graphql`, import.meta.url), "utf8");
    // Only the router reads the directives, so the services leave them undeclared.
    return [name, createServer(createHandler({ schema: buildSchema(sdl, { assumeValidSDL: true }), rootValue }))];
  });
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  for (const [index, [name, server]] of createServices().entries()) {
    const port = 4011 + index;
    server.listen(port, "127.0.0.1", () => console.log(`${name} is at http://127.0.0.1:${port}/graphql`));
  }
}
