import { join } from "node:path";
import { expect, test, vi } from "vitest";
import { loadConfig } from "../../src/config/config.ts";
import { Front } from "../../src/daemon/front.ts";
import { folderWith } from "../support/folder.ts";

test("a front that cannot load the hooks closes the planner that it was given", async () => {
  const config = loadConfig({ config: join(folderWith({ "serger.json": { hooks: "absent.mjs" } }), "serger.json") });
  const planner = { close: vi.fn() };
  const front = new Front(config, {}, new Int32Array(2));
  await expect(front.prepare({ config }, planner)).rejects.toThrow("absent.mjs cannot be loaded");
  expect(planner.close).toHaveBeenCalledOnce();
});
