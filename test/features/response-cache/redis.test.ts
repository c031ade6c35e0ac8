/** Replicas around a real Redis. */
import { describe, expect, test } from "vitest";
import { compose } from "../../../src/index.ts";
import { eventually } from "../../support/client.ts";
import { hasRedis, startRedis } from "../../support/redis.ts";
import { berthsOf, KEY, marina } from "./marina.ts";

const BOAT_2 = { kind: "entity", subgraph: "berths", type: "Boat", key: { id: 2 } };

async function replicas(timeout = "5s") {
  const redis = await startRedis();
  const settings = {
    cache: { redis: redis.url, timeout },
    responseCache: { redis: true, invalidation: { key: KEY } },
    locations: { boats: { cache: false } },
  };
  const one = await marina(settings);
  const another = (more) => one.start({ ...settings, ...more });
  const keys = (kind) => redis.client.keys(`serger:response:${kind}:*`);
  const entries = (count) => eventually(async () => expect(await keys("entry")).toHaveLength(count));
  return { redis, one, another, berths: one.berths, keys, entries };
}

describe.runIf(hasRedis)("with responseCache.redis", () => {
  test("replicas share entries, with their lifetimes and tags, but not across a change of the schema", async () => {
    const { one, another, berths, entries, keys, redis } = await replicas();
    berths.entity = ({ id }) => ({ berth: `é\n${id}` });
    berths.write = (result) => JSON.stringify(result, null, 1);
    berths.headers = { "cache-control": "max-age=3600", age: "600" };
    await one.fetched(1, 2);
    await entries(2);
    const two = another();
    const { json, control } = await two.ask(berthsOf(2, 1));
    expect([json.data.boats, berths.asked()]).toEqual([[{ berth: "é\n2" }, { berth: "é\n1" }], ""]);
    expect(control).toBe("max-age=60");
    for (const key of [...(await keys("entry")), ...(await keys("tag"))])
      expect(await redis.client.ttl(key)).toBeGreaterThan(2900);

    expect((await one.invalidate(BOAT_2)).json).toEqual({ count: 1 });
    await entries(1);
    await eventually(async () => expect(await two.fetched(1, 2)).toBe("2"));

    const supergraph = compose({
      locations: { ...one.schemas, berths: one.schemas.berths.replace("firm", "company") },
    });
    expect(await another({ supergraph }).fetched(1)).toBe("1");
  });

  test("a step's keys take one round trip, and an invalidation of many scans nothing", async () => {
    const { one, another, entries, redis } = await replicas();
    const ids = Array.from({ length: 600 }, (_, id) => id);
    await one.fetched(...ids);
    await entries(600);
    const monitor = await redis.client.monitor();
    const commands = [];
    monitor.on("monitor", (_, [name, script = ""], source) =>
      commands.push(source === "lua" ? name : `${name} ${script}`),
    );
    const two = another();
    expect(await two.fetched(...ids)).toBe("");
    expect((await two.invalidate({ kind: "subgraph", subgraph: "berths" })).json).toEqual({ count: 600 });
    await eventually(() => expect(commands.filter((name) => name === "UNLINK")).toHaveLength(600));
    monitor.disconnect();
    expect(commands.filter((command) => command.includes("'GET'"))).toHaveLength(1);
    expect(commands.filter((command) => /^(scan|keys)/i.test(command))).toEqual([]);
  });

  test("a fetch that began before another replica's invalidation reaches no replica", async () => {
    const { one, another, berths, entries } = await replicas();
    const release = berths.hold();
    const early = one.ask(berthsOf(2));
    await eventually(() => expect(berths.calls).toHaveLength(1));
    await another().invalidate(BOAT_2);
    release();
    await early;
    expect(await another().fetched(2)).toBe("22");
    await entries(1);
  });

  test.each([
    ["damaged", (client, [entry]) => client.setrange(entry, 200, "x")],
    ["of another type", (client, [entry]) => client.multi().del(entry).lpush(entry, "x").exec()],
    ["missing from a tag that was evicted", (client, _, [tag]) => client.del(tag)],
    ["under a tag of another type", (client, _, [tag]) => client.set(tag, "x")],
  ])("an entry that is %s is a miss, and is mended", async (_, damage) => {
    const { one, another, entries, keys, redis } = await replicas();
    await one.fetched(1);
    await entries(1);
    await damage(redis.client, await keys("entry"), await keys("tag"));
    expect(await another().fetched(1)).toBe("1");
    await eventually(async () => expect(await another().fetched(1)).toBe(""));
  });

  test.each([
    ["lost", (client) => client.del("serger:response:log")],
    ["overwritten", (client) => client.set("serger:response:log", "x")],
    [
      "rolled back",
      async (client) =>
        client.xdel("serger:response:log", (await client.xrange("serger:response:log", "-", "+"))[1][0]),
    ],
  ])("where the log of invalidations is %s, nothing from before is served", async (_, damage) => {
    const { one, entries, redis } = await replicas();
    await one.invalidate(BOAT_2);
    await one.fetched(1);
    await entries(1);
    await damage(redis.client);
    await eventually(async () => expect(await one.fetched(1)).toBe("1"));
  });

  test("a Redis that is full keeps nothing more, and still carries invalidations", async () => {
    const { one, another, entries, redis } = await replicas();
    const two = another();
    await two.fetched(2);
    await entries(1);
    await redis.client.config("SET", "maxmemory", "1");
    expect([await one.fetched(1), await one.fetched(1)]).toEqual(["1", ""]);
    expect(await one.invalidate(BOAT_2)).toMatchObject({ status: 202, json: { count: 1 } });
    await eventually(async () => expect(await two.fetched(2)).toBe("2"));
  });

  test.each(["SIGSTOP", "SIGKILL"])(
    "after %s, a replica stops serving what it holds, and invalidations get 503",
    async (signal) => {
      const { one, redis } = await replicas("200ms");
      await eventually(async () => expect((await one.invalidate(BOAT_2)).status).toBe(202));
      await one.fetched(1);
      redis.child.kill(signal);
      const { status, json } = await one.invalidate(BOAT_2);
      expect([status, json.errors[0].extensions.code]).toEqual([503, "INVALIDATION_FAILED"]);
      await eventually(async () => expect(await one.fetched(1)).toBe("1"));
    },
  );
});
