import { mkdirSync, readFileSync, renameSync, symlinkSync, utimesSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { loadConfig } from "../../src/config/config.ts";
import { watchFiles } from "../../src/daemon/watch.ts";
import { makeDeployment } from "../../src/router/deployment.ts";
import { readInputs } from "../../src/router/supergraphs/inputs.ts";
import { eventually, post } from "../support/client.ts";
import { openRouter, startRouter } from "../support/daemon.ts";
import { folderWith } from "../support/folder.ts";
import { BOOKS, JOIN, JOINED, library } from "../support/library.ts";
import { scrape } from "../support/metrics.ts";
import { startProcess } from "../support/process.ts";
import { hasRedis, startRedis } from "../support/redis.ts";
import { httpService } from "../support/service.ts";

const configIn = (folder, flags) => loadConfig({ config: join(folder, "serger.yaml"), ...flags });
const ASKED = { loans: { schema: undefined, stitch: [{ field: "loans", key: "id" }], retries: 0 } };

async function supergraphOf(folder) {
  const config = configIn(folder);
  return (await makeDeployment(config, await readInputs(config))).supergraph;
}

test("--watch follows a schema, and a configuration that names a file before it exists", async () => {
  const { config, folder } = await library({ log: { format: "text" } });
  const router = startProcess(["serve", "--port", "0", "--watch"], { cwd: folder });
  const url = await eventually(() => /^\d\d:\d\d:\d\d info {2}Serving (\S+)/.exec(router.stderr)[1]);
  const hasTitle = async () => (await post(url, { query: JOIN })).json.errors === undefined;
  writeFileSync(join(folder, "books.graphql"), BOOKS.replace("title: String", ""));
  await eventually(async () => expect(await hasTitle()).toBe(false));

  config.locations.books.schema = "later/*.graphql";
  writeFileSync(join(folder, "serger.yaml"), JSON.stringify(config));
  await eventually(() => expect(router.stderr).toMatch(/old graph keeps serving.*No file/));
  mkdirSync(join(folder, "later"));
  writeFileSync(join(folder, "later/books.graphql"), BOOKS);
  await eventually(async () => expect(await hasTitle()).toBe(true));
});

test("a watch sees the link above a file swapped, as Kubernetes does it", async () => {
  const folder = folderWith({ "one/serger.yaml": {}, "two/serger.yaml": {} });
  symlinkSync("one", join(folder, "data"));
  symlinkSync("data/serger.yaml", join(folder, "serger.yaml"));
  const config = configIn(folder);
  let changes = 0;
  onTestFinished(
    watchFiles(
      () => config,
      () => changes++,
    ),
  );
  symlinkSync("two", join(folder, "next"));
  renameSync(join(folder, "next"), join(folder, "data"));
  await eventually(() => expect(changes).toBe(1));
});

test("a supergraph's URL is polled with its headers and ETag, and an outage is told once", async () => {
  const { folder } = await library();
  let published = { etag: '"1"', text: await supergraphOf(folder) };
  const registry = await httpService((response, { headers }) => {
    if (headers["x-key"] !== "k" || !published) response.writeHead(403).end();
    else if (headers["if-none-match"] === published.etag) response.writeHead(304).end();
    else response.writeHead(200, { etag: published.etag }).end(published.text);
  });
  const settings = { supergraph: { url: registry.url, headers: { "X-Key": "k" } }, compose: { poll: "20ms" } };
  const router = await startRouter(folderWith({ "serger.yaml": settings }));
  const polledWith = (etag) => eventually(() => expect(registry.calls.at(-1).headers["if-none-match"]).toBe(etag));
  await polledWith('"1"');
  published = { ...published, etag: '"2"' };
  await polledWith('"2"');
  expect(router.log).not.toContain("Reloaded");

  published = undefined;
  await eventually(async () =>
    expect((await scrape(router.url))['serger_reloads_total{result="failure"}']).toBeGreaterThan(3),
  );
  expect(router.log.match(/status 403/g)).toHaveLength(1);
  expect((await router.ask(JOIN)).json).toEqual(JOINED);

  writeFileSync(join(folder, "books.graphql"), BOOKS.replace("title: String", ""));
  published = { etag: '"3"', text: await supergraphOf(folder) };
  await eventually(async () => expect((await router.ask(JOIN)).json.data).toBeUndefined());
});

test("the headers for a supergraph reach no other origin, by a redirect or by a flag", async () => {
  const storage = await httpService((response) => response.end("text"));
  const registry = await httpService((response, { url }) =>
    response.writeHead(302, { location: url === "/moved" ? storage.url : url === "/loop" ? url : "/moved" }).end(),
  );
  const folder = folderWith({ "serger.yaml": { supergraph: { url: registry.url, headers: { "x-key": "k" } } } });
  expect((await readInputs(configIn(folder))).supergraph.text).toBe("text");
  await readInputs(configIn(folder, { supergraph: storage.url }));
  const keys = ({ calls }) => calls.map(({ headers }) => headers["x-key"]);
  expect([keys(registry), keys(storage)]).toEqual([
    ["k", "k"],
    [undefined, undefined],
  ]);
  const supergraph = new URL("/loop", registry.url).href;
  await expect(readInputs(configIn(folder, { supergraph }))).rejects.toThrow("redirects more than 5 times");
});

test.each([
  ["supergraph:\n  url: a.graphql", /:2:3: supergraph.url must be an http/],
  [
    "supergraph:\n  url: http://127.0.0.1\n  header: {}",
    /:3:3: supergraph.header is not a known key. Did you mean headers/,
  ],
  ["lastGood:\n  redis: true", /:2:3: lastGood.redis needs cache.redis/],
])("%j is refused with its place", (text, message) => {
  expect(() => configIn(folderWith({ "serger.yaml": text }))).toThrow(message);
});

test("a start falls back on the file while a service is down, tells its age, and catches up", async () => {
  const { loans, folder } = await library({ lastGood: { file: "state/kept.graphql" }, locations: ASKED });
  const file = join(folder, "state/kept.graphql");
  const sdl = await supergraphOf(folder);
  loans.stop();
  mkdirSync(join(folder, "state"));
  writeFileSync(file, "type {");
  const router = await openRouter(folder);
  await eventually(() => expect(router.log).toMatch(/last good supergraph cannot be used.*\n.*still asking/));

  const anHourAgo = new Date(Date.now() - 3_600_000);
  writeFileSync(`${file}.new`, `${sdl}\n# An older one.\n`);
  utimesSync(`${file}.new`, anHourAgo, anHourAgo);
  renameSync(`${file}.new`, file);
  const url = await eventually(() => /Serving (\S+)/.exec(router.log)[1]);
  expect(router.log).toMatch(/Starting from the last good supergraph, 36\d\d s old.*loans/);
  expect((await post(url, { query: "{ book { title } }" })).json).toEqual({ data: { book: { title: "Émile" } } });
  const stale = await scrape(url);
  expect(stale.serger_supergraph_from_last_good).toBe(1);
  expect(stale.serger_supergraph_age_seconds).toBeGreaterThan(3599);

  await loans.start();
  await eventually(() => expect(readFileSync(file, "utf8")).toBe(sdl));
  const fresh = await scrape(url);
  expect(fresh.serger_supergraph_from_last_good).toBe(0);
  expect(fresh.serger_supergraph_age_seconds).toBeLessThan(600);
});

test.skipIf(!hasRedis)("a replica starts from what another kept in Redis, while a service hangs", async () => {
  const redis = await startRedis();
  const settings = { cache: { redis: redis.url, timeout: "5s" }, lastGood: { redis: true }, locations: ASKED };
  const { loans, folder } = await library(settings);
  await startRouter(folder);
  await eventually(async () => expect(await redis.client.keys("serger:supergraph:*")).toHaveLength(1));
  const release = loans.hold();
  const second = await startRouter(folder);
  expect(second.logs()[0]).toMatchObject({ from: "cache.redis", msg: expect.stringContaining("not answered yet") });
  release();
  expect((await second.ask(JOIN)).json).toEqual(JOINED);
});

test("a reload that failed for a service that was down is tried again, and shows as pending until then", async () => {
  const { loans, config, folder } = await library({ locations: ASKED });
  const router = await startRouter(folder);
  loans.stop();
  writeFileSync(join(folder, "serger.yaml"), JSON.stringify({ ...config, access: { "Book.title": "authenticated" } }));
  await router.daemon.reload();
  expect((await scrape(router.url)).serger_reload_pending).toBe(1);
  await loans.start();
  await eventually(async () => expect((await scrape(router.url)).serger_reload_pending).toBe(0));
  expect((await router.ask("{ book { title } }")).json.data).toEqual({ book: { title: null } });
});

test.each([
  ["is refused", (config) => JSON.stringify({ ...config, access: { "Book.titel": "authenticated" } })],
  ["cannot be read", () => "acess: {}"],
])("while the newest configuration %s, polls do not call the graph fresh", async (_, textOf) => {
  const { loans, config, folder } = await library({ locations: ASKED, compose: { poll: "20ms" } });
  const router = await startRouter(folder);
  writeFileSync(join(folder, "serger.yaml"), textOf(config));
  await router.daemon.reload();
  const [failedAt, asked] = [Date.now(), loans.calls.length];
  await eventually(() => expect(loans.calls.length).toBeGreaterThan(asked + 10));
  const waited = (Date.now() - failedAt) / 1000;
  const metrics = await scrape(router.url);
  expect(metrics.serger_reload_pending).toBe(1);
  expect(metrics.serger_supergraph_age_seconds).toBeGreaterThanOrEqual(waited);
});

test("a start from the last good supergraph has the overlay as it is now, or says that it has not", async () => {
  const locations = { ...ASKED, books: { overlay: "overlay.graphql" } };
  const { loans, folder } = await library({ lastGood: { file: "kept.graphql" }, locations });
  const hide = (field) =>
    writeFileSync(join(folder, "overlay.graphql"), `extend type Book { ${field}: String @visibility(profiles: []) }`);
  writeFileSync(join(folder, "overlay.graphql"), "");
  await (await startRouter(folder)).daemon.stop();
  loans.stop();

  hide("title");
  const hidden = await (await startRouter(folder)).ask("{ book { title } }");
  expect(hidden.json.errors[0].message).toContain('Cannot query field "title"');
  hide("titel");
  expect((await startRouter(folder)).log).toMatch(/overlay.*NOT in force.*Book\.titel/);
});
