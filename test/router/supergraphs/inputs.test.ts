import { basename, join } from "node:path";
import { buildSchema, introspectionFromSchema } from "graphql";
import { describe, expect, test } from "vitest";
import { UnavailableError } from "../../../src/base/config-error.ts";
import { loadConfig } from "../../../src/config/config.ts";
import { locationSettings } from "../../../src/config/locations.ts";
import { cpuQuota } from "../../../src/config/threads.ts";
import { readInputs, readLocations } from "../../../src/router/supergraphs/inputs.ts";
import { folderWith } from "../../support/folder.ts";
import { executing, httpService } from "../../support/service.ts";

const url = "http://127.0.0.1:4001/graphql";
const SDL = 'type Query {\n  """Café"""\n  menu: String\n}';

const configOf = (files, flags = {}, name = "serger.yaml") =>
  loadConfig({ config: join(folderWith(files), name), ...flags });
const read = async (shop, files = {}) =>
  (await readLocations(configOf({ "serger.yaml": { locations: { shop: { url, ...shop } } }, ...files })))[0];

describe("files", () => {
  test("of a location with sources must have connectors, and a URL is not asked for instead", async () => {
    const shop = { url: undefined, schema: "api.yaml", sources: { api: { url } } };
    await expect(read(shop, { "api.yaml": "openapi: 3.0.3" })).rejects.toThrow(
      '"serger init shop=FILE" writes one from an OpenAPI document.',
    );
  });

  const windows = (text) => `\ufeff${text.replaceAll("\n", "\r\n")}`;
  test.each([
    ["a byte order mark and CRLF", windows],
    ["UTF-16", (text) => Buffer.from(windows(text), "utf16le")],
    ["big-endian UTF-16", (text) => Buffer.from(windows(text), "utf16le").swap16()],
    ["UTF-16 with no mark", (text) => Buffer.from(text, "utf16le")],
    ["Windows-1252", (text) => Buffer.from(text, "latin1")],
  ])("may be saved with %s", async (_, save) => {
    const yaml = `locations:\n  shop:\n    url: ${url}\n    schema: café.graphql\n`;
    const [shop] = await readLocations(configOf({ "serger.yaml": save(yaml), "café.graphql": save(SDL) }));
    expect(shop.files[0].text).toBe(SDL);
  });

  test("an introspection result stands for SDL, with or without its data", async () => {
    const data = introspectionFromSchema(buildSchema(SDL));
    const { files } = await read({ schema: ["a.json", "b.graphql"] }, { "a.json": { data }, "b.graphql": data });
    expect(files.map(({ text }) => text)).toEqual([SDL, SDL]);
    await expect(read({ schema: "a.json" }, { "a.json": { errors: [] } })).rejects.toThrow(/a\.json .* no __schema/);
  });

  test("globs work in folders with awkward names, give each file once, and leave overlays for last", async () => {
    const shop = { url, schema: ["v[1]/z.graphql", "v[1]/**/*.graphql"], overlay: "v[1]/a.graphql" };
    const names = ["serger.yaml", "v[1]/a.graphql", "v[1]/c.graphql", "v[1]/b/b.graphql", "v[1]/z.graphql"];
    const files = names.map((name, index) => [`my {graph} (é)/${name}`, index ? SDL : { locations: { shop } }]);
    const [location] = await readLocations(configOf(Object.fromEntries(files), {}, files[0][0]));
    expect(location.files.map(({ name }) => basename(name, ".graphql"))).toEqual(["z", "b", "c", "a"]);
  });

  test("a path that gives no file is named with its key", async () => {
    await expect(read({ schema: "gone.graphql" })).rejects.toThrow(
      /shop\.schema: Cannot read .*gone.graphql: there is no/,
    );
    await expect(read({ schema: "*.gql" })).rejects.toThrow(/shop\.schema: No file in .* matches \*\.gql/);
    await expect(read({ overlay: "sub" }, { "sub/a": "" })).rejects.toThrow(/shop\.overlay: .* it is a folder/);
  });
});

describe("asking a service", () => {
  const BRAMBLE = "type Service { name: String version: String schema: String } extend type Query { service: Service }";
  const FEDERATION = "type _Service { sdl: String } extend type Query { _service: _Service }";
  const root = { _service: { sdl: "from _service" }, service: { schema: "from service" } };

  test.each([
    ["_service", SDL + BRAMBLE + FEDERATION, "from _service"],
    ["service", SDL + BRAMBLE, "from service"],
    ["introspection", SDL, SDL],
  ])("takes %s if that is the first to answer", async (askedBy, sdl, text) => {
    const service = await httpService(executing(sdl, root));
    const location = await read({ url: service.url, headers: { "x-key": "k" } });
    expect(location).toMatchObject({ askedBy, files: [{ text }] });
    expect(service.calls.at(-1).headers["x-key"]).toBe("k");
  });

  test("an older server is asked for less", async () => {
    const service = await httpService((response, call) =>
      /specifiedByURL|service/.test(call.body) ? response.writeHead(400).end() : executing(SDL)(response, call),
    );
    expect((await read({ url: service.url })).files[0].text).toBe(SDL);
  });

  test("a passing fault does not lead on to introspection, which would lose the directives", async () => {
    const service = await httpService((response, call) =>
      call.body.includes("_service") ? response.writeHead(503).end() : executing(SDL)(response, call),
    );
    await expect(read({ url: service.url, retries: 0 })).rejects.toThrow(UnavailableError);
    expect(service.calls).toHaveLength(1);
  });

  test("a refusal is told in the service's words", async () => {
    const service = await httpService((response) => response.writeHead(401).end('{"errors":[{"message":"Log in"}]}'));
    await expect(read({ url: service.url })).rejects.toThrow(/"shop" gave no schema .* status 401, and said "Log in"/);
  });
});

test("a supergraph is fetched through redirects, and its URL's query stays out of messages", async () => {
  const service = await httpService((response, call) =>
    call.url === "/new" ? response.end(`\ufeff${SDL}`) : response.writeHead(302, { location: "/new" }).end(),
  );
  const config = configOf({ "serger.yaml": { supergraph: `${service.url}?signature=secret` } });
  expect(await readInputs(config)).toEqual({ supergraph: { name: service.url, text: SDL } });
  service.answer = (response) => response.writeHead(403).end();
  await expect(readInputs(config)).rejects.toThrow(`from ${service.url}: it answered with status 403.`);
});

test("flags win over the file, and a location over the defaults", () => {
  const file = {
    listen: { host: "localhost", port: 1 },
    defaults: { timeout: "1s", retries: 5, headers: { a: "1", b: "1" }, breaker: { failures: 3 } },
    locations: { shop: { retries: 0, headers: { B: "2" }, breaker: { pause: "9s" } } },
  };
  const config = configOf({ "serger.yaml": file }, { port: "2", threads: "4" });
  expect(config).toMatchObject({ listen: { host: "localhost", port: 2 }, threads: { front: 4 } });
  expect(locationSettings(config, "shop", url)).toMatchObject({
    timeout: 1000,
    retries: 0,
    headers: { a: "1", b: "2" },
    breaker: { failures: 3, pause: 9000 },
    inflight: 512,
  });
  expect(() => locationSettings(config, "shop")).toThrow("Set locations.shop.url");
  expect(() => configOf({ "serger.yaml": file }, { port: "http" })).toThrow("--port must be a whole number");
});

test.each([
  [{ "cpu.max": "250000 100000\n" }, 2.5],
  [{ "cpu.max": "max 100000\n" }, Number.POSITIVE_INFINITY],
  [{ "cpu/cpu.cfs_quota_us": "50000\n", "cpu/cpu.cfs_period_us": "100000\n" }, 0.5],
  [{ "cpu/cpu.cfs_quota_us": "-1\n", "cpu/cpu.cfs_period_us": "100000\n" }, Number.POSITIVE_INFINITY],
])("the CPU quota of %j is %d", (files, cores) => {
  expect(cpuQuota(folderWith(files))).toBe(cores);
});
