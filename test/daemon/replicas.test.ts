import { describe, expect, test } from "vitest";
import { eventually } from "../support/client.ts";
import { startRouter } from "../support/daemon.ts";
import { folderWith } from "../support/folder.ts";
import { startRouterProcess } from "../support/process.ts";
import { hasRedis, startRedis } from "../support/redis.ts";
import { executing, httpService } from "../support/service.ts";

const SDL = "type Query { a: Int b: Int }";

async function replicas() {
  const redis = await startRedis();
  const { url } = await httpService(executing(SDL, { a: 1, b: 2 }));
  const start = (sdl = SDL, startIn = startRouter) =>
    startIn(
      folderWith({
        "only.graphql": sdl,
        "serger.yaml": {
          cache: { redis: redis.url, timeout: "1s" },
          locations: { only: { url, schema: "only.graphql" } },
        },
      }),
    );
  const plans = (count) =>
    eventually(async () => {
      const keys = await redis.client.keys("serger:plan:*");
      expect(keys).toHaveLength(count);
      return keys;
    });
  const calls = async (command) =>
    Number(new RegExp(`cmdstat_${command}:calls=(\\d+)`).exec(await redis.client.info("commandstats"))?.[1] ?? 0);
  return { redis, start, plans, calls };
}

describe.runIf(hasRedis)("with cache.redis", () => {
  test("a replica takes another's plan, but not one of another supergraph", async () => {
    const { start, plans, calls } = await replicas();
    const [first, second, other] = await Promise.all([start(), start(), start("type Query { a: Int }")]);
    await first.ask("{ b }");
    await plans(1);
    const written = await calls("set");
    expect((await second.ask("{ b }")).json).toEqual({ data: { b: 2 } });
    expect((await other.ask("{ b }")).json.errors[0].message).toContain('Cannot query field "b"');
    expect(await calls("set")).toBe(written);
  });

  test("a new replica starts warm", async () => {
    const { start, calls } = await replicas();
    const first = await start(SDL, startRouterProcess);
    await first.ask("{ a }");
    first.child.kill("SIGTERM");
    expect(await first.exited).toBe(0);
    const second = await start();
    const read = await calls("get");
    expect((await second.ask("{ a }")).json).toEqual({ data: { a: 1 } });
    expect(await calls("get")).toBe(read);
  });

  test("a corrupt, slow or dead store costs only the planning", async () => {
    const { redis, start, plans } = await replicas();
    const [first, second] = await Promise.all([start(), start()]);
    await first.ask("{ a }");
    const [key] = await plans(1);
    await redis.client.set(key, (await redis.client.get(key)).replaceAll('"wire":"a"', '"wire":"b"'));
    expect((await second.ask("{ a }")).json).toEqual({ data: { a: 1 } });

    redis.child.kill("SIGSTOP");
    expect((await second.ask("{ slow: a }")).json).toEqual({ data: { slow: 1 } });
    redis.child.kill("SIGKILL");
    expect((await first.ask("{ dead: a }")).json).toEqual({ data: { dead: 1 } });
    expect((await (await start()).ask("{ a }")).json).toEqual({ data: { a: 1 } });
    expect(second.log).toContain("cache.redis");
  });
});
