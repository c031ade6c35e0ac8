import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { Daemon } from "../../src/daemon/daemon.ts";
import { eventually, post } from "../support/client.ts";
import { folderWith } from "../support/folder.ts";
import { routerWith } from "../support/guarded-router.ts";
import { loaderOf } from "../support/loader.ts";
import { executing, httpService } from "../support/service.ts";

const origin = "https://app.example.com";
const SETTINGS = { cors: { origins: [origin] }, replyHeaders: { "x-frame-options": "DENY" } };
const SDL = "type Query { tide: Int }";

async function expectReadable(url, code) {
  const preflight = await fetch(url, {
    method: "OPTIONS",
    headers: { origin, "access-control-request-method": "POST" },
  });
  expect([preflight.status, preflight.headers.get("access-control-allow-origin")]).toEqual([200, origin]);
  const { json, headers } = await post(url, { query: "{ tide }" }, { headers: { origin } });
  expect(json.errors[0].extensions.code).toBe(code);
  expect([headers.get("access-control-allow-origin"), headers.get("x-frame-options")]).toEqual([origin, "DENY"]);
}

test("a page of a listed origin can read that there is no supergraph yet", async () => {
  const { url } = await httpService((response) => response.writeHead(503).end());
  const settings = { ...SETTINGS, log: { level: "silent" }, listen: { port: 0 }, locations: { sea: { url } } };
  const config = join(folderWith({ "serger.json": settings }), "serger.json");
  const daemon = await Daemon.start(loaderOf({ config }));
  onTestFinished(() => daemon.stop());
  await expectReadable(daemon.url, "NOT_READY");
});

test("and that the router is shutting down", async () => {
  const sea = await httpService(executing(SDL, { tide: 3 }));
  const locations = { sea: { url: sea.url, schema: "sea.graphql" } };
  const { daemon, ask } = await routerWith({ ...SETTINGS, locations }, { "sea.graphql": SDL });
  const release = sea.hold();
  const held = ask("{ tide }");
  await eventually(() => expect(sea.calls).toHaveLength(1));
  void daemon.stop();
  await expectReadable(daemon.url, "SHUTTING_DOWN").finally(release);
  expect((await held).data).toEqual({ tide: 3 });
});
