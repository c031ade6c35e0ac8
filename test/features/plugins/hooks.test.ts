import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, expect, test } from "vitest";
import { importPlugins } from "../../../src/daemon/plugin-modules.ts";
import { serve } from "../../../src/index.ts";
import { post } from "../../support/client.ts";
import { folderWith } from "../../support/folder.ts";
import { executing, httpService } from "../../support/service.ts";

const SDL = `type Query { tenant: String echo(text: String): String ledger: Int @visibility(profiles: ["staff"]) }
  type Subscription { bell: String }`;
const HOOKS = `
import { threadId } from "node:worker_threads";
export const headers = ["X-Tenant"];
export async function onRequest({ headers, operationName, variables, context }) {
  if (operationName === "BreakRequest") throw new Error("secret");
  context.tenant = headers["x-tenant"];
  if (!context.tenant) return { result: { errors: [{ message: "Who are you?" }] } };
  if (context.tenant === "staff") return { profile: "staff" };
  if (variables.text) return { variables: { text: variables.text.toUpperCase() } };
}
export function onFetch({ location, query }, { operationName, context }) {
  if (operationName === "BreakFetch") throw new Error("secret");
  if (query.includes("ledger")) return { result: { data: { ledger: 7 } } };
  return { headers: { "X-For": location + " " + context.tenant } };
}
export function onReply(result, { operationName }) {
  if (operationName === "BreakReply") throw new Error("secret");
  if (operationName === "Thread") return { ...result, extensions: { threadId, edition: "first" } };
}`;

const cleanUps = [];
let server = null;
let folder = "";
let service = null;
const ask = async (query, tenant = "mill", variables = {}) =>
  (
    await post(
      server.url,
      { query, variables, operationName: /^query (\w+)/.exec(query)?.[1] },
      { headers: { "x-tenant": tenant } },
    )
  ).json;

beforeAll(async () => {
  const cleanUp = (end) => cleanUps.push(end);
  service = await httpService(executing(SDL, { tenant: (_, headers) => headers["x-for"], echo: ({ text }) => text }), {
    cleanUp,
  });
  const locations = {
    shop: {
      url: service.url,
      schema: "shop.graphql",
      dedupe: true,
      returnHeaders: [{ from: "content-type", to: "x-came-as" }],
      subscriptions: { protocol: "sse" },
    },
  };
  const config = { hooks: "hooks.mjs", log: { level: "silent" }, limits: { batch: 2 }, locations };
  folder = folderWith({ "serger.yaml": config, "shop.graphql": SDL, "hooks.mjs": HOOKS }, cleanUp);
  server = await serve({ config: join(folder, "serger.yaml"), port: 0, threads: 2 });
});

afterAll(async () => {
  await server?.stop();
  for (const end of cleanUps) end();
});

test("a request is refused, or gets other variables or another profile", async () => {
  expect(await ask("{ tenant }", "")).toEqual({ errors: [{ message: "Who are you?" }] });
  expect(await ask("query($text: String) { echo(text: $text) }", "mill", { text: "żółw" })).toEqual({
    data: { echo: "ŻÓŁW" },
  });
  expect((await ask("{ ledger }")).errors[0].message).toContain("Cannot query field");
  expect(await ask("{ ledger }", "staff")).toEqual({ data: { ledger: 7 } });
});

test("a fetch gets headers, and is not shared with one that got others", async () => {
  const release = service.hold();
  const before = service.calls.length;
  const replies = Promise.all([ask("{ tenant }", "mill"), ask("{ tenant }", "forge")]);
  await expect.poll(() => service.calls.length, { timeout: 10_000 }).toBe(before + 2);
  release();
  expect(await replies).toEqual([{ data: { tenant: "shop mill" } }, { data: { tenant: "shop forge" } }]);
  expect(service.calls.at(-1).headers["x-tenant"]).toBeUndefined();
});

test("each operation of an array has hooks of its own", async () => {
  const array = [{ query: "query BreakFetch { tenant }", operationName: "BreakFetch" }, { query: "{ tenant }" }];
  const { json, headers } = await post(server.url, array, { headers: { "x-tenant": "mill" } });
  expect(json.map(({ data }) => data.tenant)).toEqual([null, "shop mill"]);
  expect(headers.get("x-came-as")).toBe("application/json");
});

test("a reply in parts ends, though a hook has changed its parts", async () => {
  const response = await fetch(server.url, {
    method: "POST",
    headers: { "content-type": "application/json", accept: "multipart/mixed", "x-tenant": "mill" },
    body: JSON.stringify({
      query: 'query Thread { tenant ... @defer { echo(text: "late") } }',
      operationName: "Thread",
    }),
  });
  expect((await response.text()).match(/"edition"/g)).toHaveLength(2);
});

test("a subscription passes all three hooks", async () => {
  const usual = service.answer;
  service.answer = (response, { headers }) =>
    response
      .writeHead(200, { "content-type": "text/event-stream" })
      .end(`event: next\ndata: {"data":{"bell":"${headers["x-for"]}"}}\n\nevent: complete\ndata:\n\n`);
  const response = await fetch(server.url, {
    method: "POST",
    headers: { "content-type": "application/json", accept: "text/event-stream", "x-tenant": "mill" },
    body: JSON.stringify({ query: "subscription Thread { bell }", operationName: "Thread" }),
  });
  const text = await response.text();
  service.answer = usual;
  expect(text).toMatch(/"bell":"shop mill".*"edition"/);
});

test.each(["BreakRequest", "BreakFetch", "BreakReply"])("a hook that throws fails closed: %s", async (name) => {
  const reply = await ask(`query ${name} { tenant }`);
  expect(reply.errors[0].extensions.code).toBe("HOOK_FAILED");
  expect(JSON.stringify(reply)).not.toMatch(/secret|mill/);
});

test("every front thread has the hooks, and a reload takes a changed file but no broken one", async () => {
  writeFileSync(join(folder, "hooks.mjs"), HOOKS.replace("first", "second"));
  await server.reload();
  writeFileSync(join(folder, "hooks.mjs"), "export function (");
  await server.reload();
  const threads = new Set();
  for (let round = 0; round < 50 && threads.size < 2; round++) {
    for (const { extensions } of await Promise.all(Array.from({ length: 8 }, () => ask("query Thread { tenant }")))) {
      expect(extensions.edition).toBe("second");
      threads.add(extensions.threadId);
    }
  }
  expect(threads.size).toBe(2);
});

test.each([
  [undefined, "cannot be loaded: there is no such file"],
  ["export const limit = 3;", "exports none of onRequest, onOperation, onFetch"],
  ["export function onReqest() {}", /exports onReqest, which is no hook.*onRequest/],
  ["export const onFetch = 3;", "onFetch, which must be a function"],
  ["export default { onReply() {}, headers: 'x-a' };", "headers, which must be a list"],
])("a module that cannot be used is refused: %s", async (text, message) => {
  const loading = importPlugins({
    hooks: "h.mjs",
    plugins: [],
    file: "serger.yaml",
    folder: folderWith(text ? { "h.mjs": text } : {}),
  });
  await expect(loading).rejects.toThrow(message);
});
