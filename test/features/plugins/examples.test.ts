/** The plugins in config/plugins. */
import { hash } from "node:crypto";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import apiKeys from "../../../config/plugins/api-keys.js";
import auditLog from "../../../config/plugins/audit-log.js";
import canary from "../../../config/plugins/canary.js";
import flags from "../../../config/plugins/flags.js";
import mock from "../../../config/plugins/mock.js";
import { compose, createRouter } from "../../../src/index.ts";
import { codesOf, eventually } from "../../support/client.ts";
import { folderWith } from "../../support/folder.ts";
import { answering, JOIN, JOINED, MARINA, marina } from "../../support/marina.ts";
import { httpService } from "../../support/service.ts";

const keys = [
  { owner: "ada", sha256: hash("sha256", "key-a"), scopes: ["berths"] },
  { owner: "bo", sha256: hash("sha256", "key-b") },
];

test("API keys let clients in, with their scopes", async () => {
  const { post } = await marina({ plugins: [apiKeys({ keys })], access: { "Boat.berth": { scopes: "berths" } } });
  const ask = (key) => post(JOIN, { "x-api-key": key });
  expect((await ask("key-a")).json).toEqual(JOINED);
  expect(codesOf((await ask("key-b")).json)).toEqual(["UNAUTHORIZED_FIELD_OR_TYPE"]);
  for (const { status, headers, json } of [await ask("key-c"), await post(JOIN)])
    expect([status, headers.get("www-authenticate"), json.data]).toEqual([401, "ApiKey", undefined]);
});

test("a canary gets the fetches of those who ask for it", async () => {
  const next = await httpService(answering({ data: { boat: { name: "Canary" } } }));
  const { post } = await marina({ plugins: [canary({ urls: { boats: next.url } })] });
  const replies = [await post("{ boat { name } }", { "x-canary": "1" }), await post("{ boat { name } }")];
  expect(replies.map(({ json, headers }) => `${json.data.boat.name} ${headers.get("vary")}`)).toEqual([
    "Canary x-canary",
    "Tern x-canary",
  ]);
});

test("a flag service turns an override on and off", async () => {
  const head = `extend schema @link(url: "https://specs.apollo.dev/federation/v2.7", import: ["@override"])`;
  const locations = {
    old: `${head} type Query { who: String }`,
    next: `${head} type Query { who: String @override(from: "old", label: "beta") }`,
  };
  const service = await httpService(answering({ beta: true }));
  const router = createRouter({
    supergraph: compose({ locations }),
    locations: { old: () => ({ data: { who: "old" } }), next: () => ({ data: { who: "next" } }) },
    plugins: [flags({ url: service.url, everyMs: 20 })],
  });
  onTestFinished(() => router.close());
  const who = async () => (await router.execute({ query: "{ who }" })).data.who;
  expect(await who()).toBe("next");
  service.answer = answering({ beta: false });
  await eventually(async () => expect(await who()).toBe("old"));
});

test("the audit log has each mutation and refusal", async () => {
  const file = join(folderWith({}), "audit.jsonl");
  const { post } = await marina({ plugins: [auditLog({ file }), apiKeys({ keys })] });
  await post(JOIN, { "x-api-key": "key-a" });
  await post("mutation Sail { sail { id } }", { "x-api-key": "key-a", "x-request-id": "r1" });
  await post(JOIN);
  expect(readFileSync(file, "utf8").trim().split("\n").map(JSON.parse)).toMatchObject([
    { id: "r1", who: "ada", operationType: "mutation", operationName: "Sail", status: 200, errorCount: 0 },
    { status: 401, errorCount: 1 },
  ]);
});

test("a mock joins the real locations", async () => {
  const schema = join(folderWith({ "berths.graphql": MARINA.berths }), "berths.graphql");
  const plugins = [mock({ location: "berths", schema, values: { "Mutation.release": false } })];
  const { post, berths } = await marina({ plugins });
  expect((await post("{ boat { name berth } other: boat(id: 2) { berth } }")).json).toEqual({
    data: { boat: { name: "Tern", berth: "some berth" }, other: { berth: "some berth" } },
  });
  expect([(await post("mutation { release }")).json, berths.calls]).toEqual([{ data: { release: false } }, []]);
});
