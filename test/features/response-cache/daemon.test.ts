import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { Client } from "undici";
import { expect, onTestFinished, test } from "vitest";
import { post } from "../../support/client.ts";
import { startRouter } from "../../support/daemon.ts";
import { folderWith } from "../../support/folder.ts";
import { scrape } from "../../support/metrics.ts";
import { reservePort } from "../../support/port.ts";
import { BERTHS, BOATS, berthsOf, KEY, marina } from "./marina.ts";

async function daemon(settings, flags) {
  const { boats, berths } = await marina();
  const locations = {
    boats: { url: boats.url, schema: "boats.graphql" },
    berths: { url: berths.url, schema: "berths.graphql" },
  };
  const config = { responseCache: { invalidation: { key: KEY } }, locations, ...settings };
  const folder = folderWith({ "serger.json": config, "boats.graphql": BOATS, "berths.graphql": BERTHS });
  const router = await startRouter(folder, flags);
  async function reloadWith(file, text) {
    writeFileSync(join(folder, file), text);
    await router.daemon.reload();
  }
  return { router, config, boats, berths, reloadWith };
}

const invalidate = (url) =>
  post(new URL("/invalidate", url), [{ kind: "subgraph", subgraph: "berths" }], { headers: { authorization: KEY } });

test("entries outlive a reload, unless it changes their location's schema or the cache was off in between", async () => {
  const { router, config, boats, berths, reloadWith } = await daemon();
  const calls = () => router.ask(berthsOf(1)).then(() => [boats.calls.length, berths.calls.length]);
  await calls();
  await reloadWith("berths.graphql", BERTHS.replace("locker: String", "locker: Int"));
  expect(await calls()).toEqual([1, 2]);
  await reloadWith("serger.json", JSON.stringify({ ...config, responseCache: false }));
  expect((await invalidate(router.url)).status).toBe(404);
  await reloadWith("serger.json", JSON.stringify(config));
  expect(await calls()).toEqual([2, 3]);
});

test("an invalidation goes to the admin port, and has reached every front when it is answered", async () => {
  const admin = `http://127.0.0.1:${await reservePort()}`;
  const { router, berths } = await daemon({ admin: { port: new URL(admin).port } }, { threads: "2" });
  const body = JSON.stringify({ query: berthsOf(1) });
  // The system gives each new connection to either front.
  for (let tries = 0; berths.calls.length < 2 && tries < 200; tries++) {
    const client = new Client(new URL(router.url).origin);
    onTestFinished(() => client.destroy());
    const reply = await client.request({
      path: "/graphql",
      method: "POST",
      headers: { "content-type": "application/json" },
      body,
    });
    await reply.body.dump();
  }
  expect((await invalidate(router.url)).status).toBe(404);
  expect(await invalidate(admin)).toMatchObject({ status: 202, json: { count: 2 } });
  expect(await scrape(admin)).toMatchObject({
    serger_response_cache_invalidated_total: 2,
    serger_response_cache_entries: 2,
  });
});
