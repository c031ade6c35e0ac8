import { existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
import { DayCounts } from "../../../src/features/usage/day-counts.ts";
import { compose, createRouter } from "../../../src/index.ts";
import { eventually } from "../../support/client.ts";
import { runCommand } from "../../support/command.ts";
import { startRouter } from "../../support/daemon.ts";
import { folderWith } from "../../support/folder.ts";
import { library } from "../../support/library.ts";
import { samplesOf } from "../../support/metrics.ts";
import { hasRedis, startRedis } from "../../support/redis.ts";

const SDL = `scalar JSON enum Sort { NAME AGE @deprecated } input Near { km: Int sort: Sort }
  type Query { huts(near: Near, sort: Sort, raw: JSON): Int old: Int @deprecated }`;
const supergraph = compose({ locations: { huts: SDL } });
const as = (name, version) => ({ "graphql-client-name": name, ...(version && { "graphql-client-version": version }) });

function routerWith(options) {
  const router = createRouter({
    supergraph,
    locations: { huts: () => ({ data: { huts: null, old: null } }) },
    ...options,
  });
  onTestFinished(router.close);
  return router;
}

const recordsIn = (folder) =>
  readdirSync(folder, { recursive: true })
    .filter((name) => name.endsWith(".json"))
    .sort()
    .map((name) => JSON.parse(readFileSync(join(folder, name), "utf8")));

async function counts(cwd, coordinate) {
  const { stdout } = await runCommand(["usage", "--coordinate", coordinate, "--format", "json"], { cwd });
  return JSON.parse(stdout).usage.map(({ client, count }) => [client, count]);
}

test("a record has an operation's coordinates, and none of its values", async () => {
  vi.useFakeTimers({ toFake: ["Date"], now: new Date("2026-12-24T10:00:00Z") });
  const folder = folderWith({});
  const router = routerWith({ usage: { folder } });
  for (const km of [1, 2]) {
    const query = `{ alias: huts(near: { km: ${km} }, sort: NAME, raw: { secret: HIDDEN }) }`;
    await router.execute({ query, headers: as("ios", "3.1") });
  }
  await router.execute({ query: "{ invalid }", headers: as("ios", "3.1") });
  await router.close();
  const used =
    "Query Query.huts Int Query.huts(near:) Near Near.km Query.huts(sort:) Sort Sort.NAME Query.huts(raw:) JSON";
  const coordinates = Object.fromEntries(used.split(" ").map((one) => [one, [2, 1798106400]]));
  expect(recordsIn(folder)).toEqual([
    { version: 1, day: "2026-12-24", clients: [{ name: "ios", version: "3.1", coordinates }] },
  ]);
});

test("counts are stored as the router runs, wait out a folder that fails, and are kept by day", async () => {
  vi.useFakeTimers({ toFake: ["Date", "setInterval", "clearInterval"], now: new Date("2026-12-24T10:00:00Z") });
  const folder = join(folderWith({ usage: "a file, where the folder should be" }), "usage");
  const router = routerWith({ usage: { folder, days: 2 } });
  const stored = () => recordsIn(folder).map(({ day, clients }) => [day, clients[0].coordinates["Query.huts"][0]]);
  const askAndWait = async () => {
    expect(await router.execute({ query: "{ huts }" })).toEqual({ data: { huts: null } });
    vi.advanceTimersByTime(10_000);
  };
  await askAndWait();
  await eventually(() => expect(samplesOf(router.metrics()).serger_usage_write_failures_total).toBeGreaterThan(0));
  rmSync(folder);
  await askAndWait();
  await eventually(() => expect(stored()).toEqual([["2026-12-24", 2]]));

  writeFileSync(join(folder, "2026-12-24/notes.txt"), "not the router's");
  vi.setSystemTime(new Date("2026-12-27T10:00:00Z"));
  vi.advanceTimersByTime(10_000);
  await askAndWait();
  await eventually(() => expect(stored()).toEqual([["2026-12-27", 1]]));
  expect(existsSync(join(folder, "2026-12-24/notes.txt"))).toBe(true);
});

test("a flood of names, versions and operations stays bounded, and loses no count", () => {
  const day = new DayCounts("2026-12-24", 400);
  const coordinates = Array.from({ length: 300 }, (_, index) => `Hut.f${index}`);
  for (let index = 0; index < 100; index++) day.count({ name: "ios", version: `${index}` }, ["Hut.f299"]);
  for (let index = 0; index < 1500; index++) day.count({ name: `bot ${index}` }, [...coordinates]);
  day.settle();
  const { clients } = JSON.parse(day.toJson());
  const total = (of) => clients.reduce((sum, { coordinates }) => sum + of(coordinates), 0);
  expect(clients).toHaveLength(402);
  expect(clients.find(({ version }) => version === "(other)").coordinates["Hut.f299"][0]).toBe(50);
  expect(total((uses) => Object.keys(uses).length)).toBeLessThanOrEqual(100_300);
  expect(total((uses) => uses["Hut.f299"]?.[0] ?? 0)).toBe(1600);
});

test("a front keeps one record across reloads", async () => {
  const { folder } = await library({ usage: { folder: "usage" } });
  const router = await startRouter(folder);
  await router.ask("{ open }", { headers: as("web") });
  await router.daemon.reload();
  await router.ask("{ open }", { headers: as("web") });
  await router.daemon.stop();
  expect(recordsIn(join(folder, "usage"))).toHaveLength(1);
  expect(await counts(folder, "Query.open")).toEqual([["web", 2]]);
});

test("an answer from the response cache counts too", async () => {
  const settings = { usage: { folder: "usage" }, responseCache: { size: "1mb" }, defaults: { cache: { ttl: "1m" } } };
  const { loans, folder } = await library(settings);
  const router = await startRouter(folder);
  for (const _ of [1, 2]) await router.ask("{ open }", { headers: as("web") });
  await router.daemon.stop();
  expect([loans.calls.length, await counts(folder, "Query.open")]).toEqual([1, [["web", 2]]]);
});

test.skipIf(!hasRedis)("replicas add up in Redis, and a dead one fails no request", async () => {
  const redis = await startRedis();
  const settings = { cache: { redis: redis.url }, usage: { redis: true } };
  for (const router of [routerWith(settings), routerWith(settings)]) {
    await router.execute({ query: "{ huts }", headers: as("ios") });
    await router.close();
  }
  const cwd = folderWith({ "serger.yaml": { ...settings, supergraph: "s.graphql" }, "s.graphql": supergraph.sdl });
  expect(await counts(cwd, "Query.huts")).toContainEqual(["ios", 2]);
  const [key] = await redis.client.keys("serger:usage:*");
  expect(await redis.client.ttl(key)).toBeGreaterThan(89 * 86_400);

  const router = routerWith(settings);
  await router.execute({ query: "{ huts }" });
  redis.child.kill("SIGKILL");
  expect(await router.execute({ query: "{ huts }" })).toEqual({ data: { huts: null } });
  await router.close();
  expect(samplesOf(router.metrics()).serger_usage_write_failures_total).toBe(1);
});

test("with usage off, metrics still count clients and what they use that is deprecated, within a bound", async () => {
  const router = routerWith({ metrics: { clients: 2 } });
  await router.execute({
    query: "{ old huts(sort: AGE) }",
    headers: { "apollographql-client-name": "ios", ...as("no") },
  });
  await router.execute({ query: "{ huts(sort: NAME) }", headers: { "x-graphql-client-name": "é".repeat(99) } });
  await router.execute({ query: "{ old }", headers: as("third", "1") });
  await router.execute({ query: "{ invalid }" });
  const samples = Object.entries(samplesOf(router.metrics()));
  expect(Object.fromEntries(samples.filter(([name, value]) => /client=/.test(name) && value > 0))).toEqual({
    'serger_client_operations_total{client="ios",version=""}': 1,
    [`serger_client_operations_total{client="${"é".repeat(50)}",version=""}`]: 1,
    'serger_client_operations_total{client="(other)",version=""}': 1,
    'serger_client_operations_total{client="(unnamed)",version=""}': 1,
    'serger_client_errors_total{client="(unnamed)",version=""}': 1,
    'serger_deprecated_uses_total{coordinate="Query.old",client="ios"}': 1,
    'serger_deprecated_uses_total{coordinate="Sort.AGE",client="ios"}': 1,
    'serger_deprecated_uses_total{coordinate="Query.old",client="(other)"}': 1,
  });
});
