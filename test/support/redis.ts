import { spawn, spawnSync } from "node:child_process";
import { Redis } from "ioredis";
import { onTestFinished } from "vitest";
import { reservePort } from "./port.ts";

/** Tests that need Redis are skipped where it is not installed, but never in CI. */
export const hasRedis = Boolean(process.env.CI) || spawnSync("redis-server", ["--version"]).status === 0;

/** A real Redis on loopback, which goes with the test. */
export async function startRedis() {
  const port = await reservePort();
  const child = spawn("redis-server", ["--port", `${port}`, "--bind", "127.0.0.1", "--save", ""], { stdio: "ignore" });
  const url = `redis://127.0.0.1:${port}`;
  const client = new Redis(url, { maxRetriesPerRequest: 100 }).on("error", () => {});
  onTestFinished(() => {
    client.disconnect();
    child.kill("SIGKILL");
  });
  await client.ping();
  return { url, client, child };
}
