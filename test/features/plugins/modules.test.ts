import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { PluginModules } from "../../../src/daemon/plugin-modules.ts";
import { startRouter } from "../../support/daemon.ts";
import { folderWith } from "../../support/folder.ts";

const NOTING = `import { appendFileSync } from "node:fs";
export default async ({ name }) => {
  const note = (what) => appendFileSync(new URL("notes", import.meta.url), what + " " + name + ",");
  return {
    onStart() { if (name === "broken") throw new Error("no keys"); note("start"); },
    onStop: () => note("stop"),
    onRequest: ({ context }) => void context.seen.push(name),
  };
};`;
const FIRST = `export const onRequest = ({ context }) => void (context.seen = ["hooks"]);
export const onOperation = ({ context }) => ({ result: { data: { seen: context.seen } } });`;

const configWith = (...names) => ({
  hooks: "first.mjs",
  plugins: names.map((name) => ({ module: "noting.mjs", options: { name } })),
  listen: { path: "/api/graph/" },
  locations: { one: { url: "http://127.0.0.1:9", schema: "one.graphql" } },
});

test("a reload starts and stops only the plugins that have changed, and none if one cannot start", async () => {
  const files = { "noting.mjs": NOTING, "first.mjs": FIRST, "one.graphql": "type Query { seen: [String] }" };
  const folder = folderWith({ ...files, "serger.json": configWith("a", "b") });
  const router = await startRouter(folder);
  const seenWith = async (...names) => {
    writeFileSync(join(folder, "serger.json"), JSON.stringify(configWith(...names)));
    await router.daemon.reload();
    return (await router.ask("{ seen }")).json.data.seen;
  };
  expect(await seenWith("a", "c")).toEqual(["hooks", "a", "c"]);
  expect(await seenWith("a", "d", "broken")).toEqual(["hooks", "a", "c"]);
  expect(router.log).toContain("onStart of noting.mjs failed: no keys");

  expect(new URL(router.url).pathname).toBe("/api/graph");
  const elsewhere = await fetch(new URL("/graphql", router.url));
  expect([elsewhere.status, await elsewhere.text()]).toEqual([404, expect.stringContaining("is at /api/graph.")]);
  await router.daemon.stop();
  expect(readFileSync(join(folder, "notes"), "utf8")).toBe(
    "start a,start b,start c,stop b,start d,stop d,stop c,stop a,",
  );
});

const load = (name, text, options) =>
  new PluginModules(console).use({
    file: "serger.yaml",
    folder: folderWith({ [name]: text }),
    plugins: [{ module: name, options }],
  });

test.each([
  [
    "export function onRequest() {}",
    { a: 1 },
    "serger.yaml: plugins[0]: p.mjs has options, so it must export by default",
  ],
  ["export default () => { throw new Error('no key.') }", {}, "p.mjs failed in its default export: no key."],
  ["export const onRequest = () => {", undefined, "Run the file with node to see where."],
  ["export default () => {}", {}, "has a default export whose result has none of onRequest"],
  ["export default () => ({ onEror() {} })", {}, "onEror, which is no hook. Did you mean onError?"],
  ["export default () => ({ onError() {} }); export function onReqest() {}", {}, "exports onReqest, which is no hook"],
])("a plugin that cannot be used is refused: %s", async (text, options, message) => {
  await expect(load("p.mjs", text, options)).rejects.toThrow(message);
});

const COMPILED = '"use strict"; Object.defineProperty(exports, "__esModule", { value: true });';

test.each([
  ["module.exports = ({ n }) => ({ onRequest: () => n });", { n: 7 }],
  [`${COMPILED} exports.default = ({ n }) => ({ onRequest: () => n });`, { n: 7 }],
  [`${COMPILED} exports.default = { onRequest: () => 7 };`, undefined],
  [`${COMPILED} exports.onRequest = () => 7;`, undefined],
])("a module may be CommonJS, also as a compiler writes it: %s", async (text, options) => {
  const [{ hooks }] = await load("p.cjs", text, options);
  expect(hooks.onRequest()).toBe(7);
});

test("a reload sees that CommonJS has changed", async () => {
  const textOf = (seen) => `exports.onRequest = () => ({ result: { data: { seen: ["${seen}"] } } });`;
  const config = { plugins: ["p.js"], locations: configWith().locations };
  const files = { "p.js": textOf("old"), "package.json": {}, "one.graphql": "type Query { seen: [String] }" };
  const folder = folderWith({ ...files, "serger.json": config });
  const router = await startRouter(folder);
  writeFileSync(join(folder, "p.js"), textOf("new"));
  await router.daemon.reload();
  expect((await router.ask("{ seen }")).json.data.seen).toEqual(["new"]);
});

test("an instance of a class keeps its methods", async () => {
  const [{ hooks }] = await load("p.mjs", "export default new (class { #n = 7; onRequest() { return this.#n; } })();");
  expect(hooks.onRequest()).toBe(7);
});

test("a module may be TypeScript where Node runs that, and elsewhere the error says so", async () => {
  const loading = load("p.mts", "export const onRequest = (): number => 7;");
  if (process.features.typescript) expect((await loading)[0].hooks.onRequest()).toBe(7);
  else await expect(loading).rejects.toThrow("does not run TypeScript. Use Node 22.18 or later");
});
