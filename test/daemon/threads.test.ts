import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { importPlugins } from "../../src/daemon/plugin-modules.ts";
import { eventually } from "../support/client.ts";
import { folderWith } from "../support/folder.ts";
import { JOIN, JOINED, library } from "../support/library.ts";
import { startRouterProcess } from "../support/process.ts";
import { TRANSPORTS } from "../support/transports.ts";

const HOOKS = `
  import { writeSync } from "node:fs";
  import { resourceLimits } from "node:worker_threads";
  console.log("young", resourceLimits.maxYoungGenerationSizeMb);
  setInterval(() => {}, 60_000);
  const leak = [];
  export function onRequest({ query }) {
    if (query.includes("stray")) {
      setTimeout(() => { throw new Error("a stray timer"); });
      Promise.reject(new Error("a stray promise"));
    }
    if (query.includes("loop")) for (writeSync(1, "looping"); ; ) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 50);
    while (query.includes("leak")) leak.push(Array(10_000).fill(0.5));
  }`;

async function start(transport, front, env) {
  const settings = { listen: { transport }, threads: { front }, hooks: "hooks.mjs", shutdown: { grace: "100ms" } };
  const { folder } = await library(settings);
  writeFileSync(join(folder, "hooks.mjs"), HOOKS);
  const router = await startRouterProcess(folder, { env });
  expect((await router.ask(JOIN)).json).toEqual(JOINED);
  return router;
}

describe.each(TRANSPORTS)("on %s", (transport) => {
  test("every front has a small young heap, and a hook's timers and stray errors end nothing and hold up nothing", async () => {
    const router = await start(transport, 2);
    await eventually(() => expect(router.stdout).toBe("young 24\n".repeat(2)));
    expect(/HTTP\/1\.0.*listen\.transport/.test(router.stderr)).toBe(transport === "uws");

    // Each takes a new connection, and so either front.
    const headers = { connection: "close" };
    for (let count = 0; count < 8; count++)
      expect((await router.ask("query stray { open }", { headers })).status).toBe(200);
    expect(router.logs()).toContainEqual(
      expect.objectContaining({ err: expect.objectContaining({ message: "a stray promise" }) }),
    );
    router.child.kill("SIGTERM");
    expect(await router.exited).toBe(0);
  });
});

// On uWebSockets.js the line races with an abort.
test("an exhausted heap says so", async () => {
  const router = await start("http", 1, { NODE_OPTIONS: "--max-old-space-size=80" });
  await router.ask("query leak { open }").catch(() => {});
  expect(await router.exited).not.toBe(0);
  expect(router.stderr).toContain("ran out of heap");
});

test("SIGTERM ends a router whose hook never gives the thread back", async () => {
  const router = await start("auto", 1);
  router.ask("query loop { open }").catch(() => {});
  await eventually(() => expect(router.stdout).toContain("looping"));
  router.child.kill("SIGTERM");
  expect(await router.exited).not.toBe(0);
  expect(router.stderr).toContain("ended by force");
});

test("an import of hooks that never ends is given up, and tried again by the next load", async () => {
  const text =
    "if (!globalThis.hookWaited) await new Promise(() => (globalThis.hookWaited = true)); export function onRequest() {}";
  const config = { file: "serger.yaml", folder: folderWith({ "hooks.mjs": text }), hooks: "hooks.mjs", plugins: [] };
  const timers = vi.spyOn(globalThis, "setTimeout");
  onTestFinished(() => timers.mockRestore());
  const first = importPlugins(config);
  await eventually(() => expect(globalThis.hookWaited).toBe(true));
  timers.mock.calls.find(([, time]) => time === 10_000)[0]();
  await expect(first).rejects.toThrow("hooks.mjs cannot be loaded: its import has not ended after 10s.");
  const [second] = await importPlugins(config);
  expect(await second.hooks()).toHaveProperty("onRequest");
});
