/** Hive's CDN and Apollo's Uplink are mocks on loopback. The real addresses are only read from a configuration, never asked. */
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { expect, test } from "vitest";
import { loadConfig } from "../../../src/config/config.ts";
import { readInputs } from "../../../src/router/supergraphs/inputs.ts";
import { apolloSupergraph } from "../../support/apollo.ts";
import { eventually } from "../../support/client.ts";
import { startRouter } from "../../support/daemon.ts";
import { withEnvironment } from "../../support/environment.ts";
import { folderWith } from "../../support/folder.ts";
import { executing, httpService } from "../../support/service.ts";

const UPLINK = `type RouterConfigResult { id: ID! minDelaySeconds: Float! supergraphSDL: String! }
  type Unchanged { id: ID! minDelaySeconds: Float! } type FetchError { code: String! message: String! }
  union Response = RouterConfigResult | Unchanged | FetchError
  type Query { routerConfig(apiKey: String!, ref: String!, ifAfterId: ID): Response! }`;

const supergraphWith = (field) => apolloSupergraph({ huts: `type Query { ${field}: Int }` });
const has = async (router, field) => (await router.ask(`{ ${field} @skip(if: true) }`)).json.errors === undefined;
const configWith = (env, settings = {}) =>
  withEnvironment(env, () => loadConfig({ config: join(folderWith({ "serger.yaml": settings }), "serger.yaml") }));

test("Hive's CDN is polled by its variables, and a second endpoint stands in for the first", async () => {
  let field = "old";
  const storage = await httpService((response) => response.writeHead(200, { etag: field }).end(supergraphWith(field)));
  const answer = (response, { url, headers }) => {
    if (url !== "/artifacts/v1/t/supergraph" || headers["x-hive-cdn-key"] !== "k") response.writeHead(403).end();
    else if (headers["if-none-match"] === field) response.writeHead(304).end();
    else response.writeHead(302, { location: storage.url }).end();
  };
  const [cdn, mirror] = [await httpService(answer), await httpService(answer)];
  const HIVE_CDN_ENDPOINT = [cdn, mirror].map(({ url }) => new URL("/artifacts/v1/t", url)).join();
  const env = { HIVE_CDN_ENDPOINT, HIVE_CDN_KEY: "k", HIVE_CDN_POLL_INTERVAL: "20ms" };
  const router = await startRouter(folderWith({ "serger.yaml": {} }), { env });
  await eventually(() => expect(cdn.calls.length).toBeGreaterThan(2));
  expect([await has(router, "old"), storage.calls.length, mirror.calls.length]).toEqual([true, 1, 0]);

  cdn.stop();
  field = "newer";
  await eventually(async () => expect(await has(router, "newer")).toBe(true));
  expect(storage.calls.filter(({ headers }) => headers["x-hive-cdn-key"])).toEqual([]);
});

test("Uplink's reply may have a byte order mark", async () => {
  const routerConfig = { __typename: "RouterConfigResult", id: "1", supergraphSDL: supergraphWith("old") };
  const uplink = await httpService((response) => response.end(`\ufeff${JSON.stringify({ data: { routerConfig } })}`));
  const config = await configWith({
    APOLLO_KEY: "s3cret",
    APOLLO_GRAPH_REF: "huts@main",
    APOLLO_UPLINK_ENDPOINTS: uplink.url,
  });
  expect((await readInputs(config)).supergraph.text).toBe(routerConfig.supergraphSDL);
});

test("Uplink is polled with the last id, and is left alone once it refuses the key", async () => {
  let published = { id: "1", supergraphSDL: supergraphWith("old") };
  const routerConfig = ({ apiKey, ref, ifAfterId }) => {
    if (!published || apiKey !== "s3cret" || ref !== "huts@main")
      return { __typename: "FetchError", code: "ACCESS_DENIED", message: `Not for ${apiKey}` };
    return {
      __typename: ifAfterId === published.id ? "Unchanged" : "RouterConfigResult",
      minDelaySeconds: 0.02,
      ...published,
    };
  };
  const lacking = { __typename: "FetchError", code: "NOT_IMPLEMENTED_ON_THIS_INSTANCE", message: "Elsewhere" };
  const first = await httpService(executing(UPLINK, { routerConfig: lacking }));
  const second = await httpService(executing(UPLINK, { routerConfig }));
  const env = {
    APOLLO_KEY: "s3cret",
    APOLLO_GRAPH_REF: "huts@main",
    APOLLO_UPLINK_ENDPOINTS: `${first.url}, ${second.url}`,
  };
  const router = await startRouter(folderWith({ "serger.yaml": { compose: { poll: "1ms" } } }), { env });
  await eventually(() => expect(JSON.parse(second.calls[2].body).variables.ifAfterId).toBe("1"));
  published = { id: "2", supergraphSDL: supergraphWith("newer") };
  await eventually(async () => expect(await has(router, "newer")).toBe(true));

  published = undefined;
  await eventually(() => expect(router.log).toContain("ACCESS_DENIED"));
  const calls = second.calls.length;
  await sleep(100);
  expect([second.calls.length, await has(router, "newer")]).toEqual([calls, true]);
  expect(router.log).not.toContain("s3cret");

  published = { id: "3", minDelaySeconds: 30, supergraphSDL: "text" };
  expect(await readInputs(await configWith(env))).toMatchObject({ etag: "3", leastPoll: 30_000 });
});

test("the variables count only where the configuration has no graph, or asks for them", async () => {
  const hive = { HIVE_CDN_ENDPOINT: "https://cdn.graphql-hive.com/artifacts/v1/t/", HIVE_CDN_KEY: "k" };
  const apollo = { APOLLO_GRAPH_REF: "huts@main", APOLLO_KEY: "k", APOLLO_UPLINK_ENDPOINTS: "" };
  const locations = { huts: { url: "http://huts.test/graphql" } };
  const hostsOf = async (...given) => (await configWith(...given)).registry?.urls.map((url) => new URL(url).host);
  expect(await hostsOf(hive)).toEqual(["cdn.graphql-hive.com", "cdn-mirror.graphql-hive.com"]);
  expect(await hostsOf(hive, { locations })).toBeUndefined();
  expect(await hostsOf({ ...hive, ...apollo }, { locations, registry: "apollo" })).toEqual([
    "uplink.api.apollographql.com",
    "aws.uplink.api.apollographql.com",
  ]);
  await expect(configWith({ ...hive, ...apollo })).rejects.toThrow("Both HIVE_CDN_ENDPOINT and APOLLO_GRAPH_REF");
  await expect(configWith({ ...hive, HIVE_CDN_KEY: "" })).rejects.toThrow("set the environment variable HIVE_CDN_KEY");
});
