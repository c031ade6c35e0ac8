/**
 * What users rely on may grow, but never shrink. fixtures/surface.txt lists it, and with KEEP=1 this test adds what is
 * new. Each folder beside it holds files as a release wrote or read them, and is never edited.
 */
import { execFile } from "node:child_process";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { expect, onTestFinished, test, vi } from "vitest";
import { createProgram } from "../../src/cli/program.ts";
import { loadConfig } from "../../src/config/config.ts";
import { configJsonSchema } from "../../src/config/json-schema.ts";
import * as library from "../../src/index.ts";
import { post } from "../support/client.ts";
import { executing, httpService } from "../support/service.ts";

const FIXTURES = join(import.meta.dirname, "fixtures");
const SURFACE = join(FIXTURES, "surface.txt");
const RELEASES = readdirSync(FIXTURES).filter((name) => /^\d/.test(name));
const kept = readFileSync(SURFACE, "utf8").trim().split(/\r?\n/);

function* exported() {
  const supergraph = library.compose({ locations: { a: "type Query { a: Int }" } });
  const router = library.createRouter({ supergraph, locations: { a: () => ({}) } });
  for (const name of Object.keys(library)) yield `export ${name}`;
  for (const name of Object.keys(supergraph)) yield `member Supergraph.${name}`;
  for (const name of Object.keys(router)) yield `member Router.${name}`;
  const source = readFileSync(new URL("../../src/index.ts", import.meta.url), "utf8");
  for (const [, listed, single] of source.matchAll(/export type \{([^}]*)\}|\btype (?:\w+ as )?(\w+)/g))
    for (const name of (listed ?? single).match(/\w+/g)) yield `type ${name}`;
}

function* commands() {
  for (const command of createProgram().commands) {
    yield `command ${command.name()}`;
    for (const { long, short, argChoices = [] } of command.options)
      for (const flag of [long, short ?? [], argChoices.map((choice) => `${long}=${choice}`)].flat())
        yield `flag ${command.name()} ${flag}`;
  }
}

function* keysOf(schema, path = "") {
  if (typeof schema !== "object") return;
  for (const word of schema.enum ?? []) if (word !== null) yield `key ${path}=${word}`;
  for (const option of schema.anyOf ?? []) yield* keysOf(option, path);
  yield* keysOf(schema.items, path);
  yield* keysOf(schema.additionalProperties, `${path}.*`);
  for (const [name, below] of Object.entries(schema.properties ?? {})) {
    const key = path ? `${path}.${name}` : name;
    yield `key ${key}`;
    yield* keysOf(below, key);
  }
}

test("no export, command, flag or configuration key has gone", () => {
  const present = new Set([...exported(), ...commands(), ...keysOf(configJsonSchema())]);
  if (process.env.KEEP) writeFileSync(SURFACE, `${[...new Set([...kept, ...present])].sort().join("\n")}\n`);
  expect(kept.filter((line) => !line.startsWith("route ") && !present.has(line))).toEqual([]);
});

test.each(RELEASES)("the configuration of %s opens", (release) => {
  const { locations, limits } = loadConfig({ config: join(FIXTURES, release, "every-key.yaml") });
  expect(locations.mills).toMatchObject({ url: "http://127.0.0.1:4001/graphql", timeout: 5000 });
  expect(limits.bodySize).toBe(2 ** 20);
});

test.each(RELEASES)("the supergraph of %s is served, and every route answers", async (release) => {
  const server = await library.serve({ config: join(FIXTURES, release, "serger.yaml"), port: 0 });
  onTestFinished(() => server.stop());
  const routes = kept.flatMap((line) => /^route (.*)/.exec(line)?.[1] ?? []);
  expect(routes).not.toEqual([]);
  for (const route of routes) expect([route, (await fetch(new URL(route, server.url))).status]).toEqual([route, 200]);
  const reply = await fetch(`${server.url}?query={__type(name:"Hut"){fields{name}}}`);
  expect((await reply.json()).data.__type.fields).toContainEqual({ name: "forecast" });
});

test.each(RELEASES)("the hooks of %s refuse a request, set a fetch's header and change a reply", async (release) => {
  const sdl = "type Booking { night: String! } type Query { bookings: [Booking!]! }";
  const bookings = await httpService(executing(sdl, { bookings: (_, headers) => [{ night: headers["x-database"] }] }));
  vi.stubEnv("BOOKINGS_URL", bookings.url);
  onTestFinished(() => void vi.unstubAllEnvs());
  const server = await library.serve({ config: join(FIXTURES, release, "hooked.yaml"), port: 0 });
  onTestFinished(() => server.stop());
  const ask = (headers) => post(server.url, { query: "{ bookings { night } }" }, { headers });
  expect((await ask({ "x-tenant": "7" })).json).toEqual({ data: { bookings: [{ night: "tenant-7" }] } });
  expect(await ask({})).toMatchObject({
    status: 200,
    json: { errors: [{ message: "Send the header x-tenant." }], extensions: { help: "/support" } },
  });
});

test.each(RELEASES)("the library's program of %s prints what it did", async (release) => {
  const file = join(FIXTURES, release, "program.mjs");
  const { stdout } = await promisify(execFile)(process.execPath, [file]);
  const expected = [...readFileSync(file, "utf8").matchAll(/\/\/ → (.*)/g)].map(([, line]) => line);
  expect(stdout.trimEnd().split(/\r?\n/)).toEqual(expected);
  expect(expected).toHaveLength(5);
});
