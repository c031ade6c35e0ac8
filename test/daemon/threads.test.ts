import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { eventually } from "../support/client.ts";
import { JOIN, JOINED, library } from "../support/library.ts";
import { startRouterProcess } from "../support/process.ts";
import { TRANSPORTS } from "../support/transports.ts";

const HOOKS = `
  import { resourceLimits } from "node:worker_threads";
  console.log("young", resourceLimits.maxYoungGenerationSizeMb);
  export function onRequest({ query }) {
    if (query.includes("crash")) setTimeout(() => { throw new Error("a stray timer"); });
  }`;

async function start(transport, front) {
  const { folder } = await library({ listen: { transport }, threads: { front }, hooks: "hooks.mjs" });
  writeFileSync(join(folder, "hooks.mjs"), HOOKS);
  const router = await startRouterProcess(folder);
  expect((await router.ask(JOIN)).json).toEqual(JOINED);
  return router;
}

describe.each(TRANSPORTS.flatMap((transport) => [1, 2].map((front) => [transport, front])))(
  "on %s with %d fronts",
  (transport, front) => {
    test("every front has a small young heap, and a crash is logged with its cause and ends the process", async () => {
      const router = await start(transport, front);
      await eventually(() => expect(router.stdout).toBe("young 12\n".repeat(front)));

      await router.ask("query crash { __typename }").catch(() => {});
      // uWebSockets.js may abort when another front is ended by force.
      expect(front === 1 ? [1] : [1, "SIGABRT"]).toContain(await router.exited);
      expect(router.logs().at(-1)).toMatchObject({ msg: "The router crashed", err: { message: "a stray timer" } });
    });
  },
);
