import { Agent, fetch } from "undici";
import { afterEach, expect, test, vi } from "vitest";
import { Counter } from "../../../src/features/limits/counter.ts";
import { routerWith, signer } from "../../support/guarded-router.ts";
import { hasRedis, startRedis } from "../../support/redis.ts";
import { executing, httpService } from "../../support/service.ts";
import { TRANSPORTS } from "../../support/transports.ts";

afterEach(() => vi.useRealTimers());
const { jwks, bearer } = await signer();
const sdl = "type Query { a: Int }";

async function limited(rateLimits, more = {}) {
  const service = await httpService(executing(sdl, { a: 1 }));
  const router = await routerWith(
    { rateLimits, jwt: { jwks: "keys.json" }, locations: { a: { url: service.url, schema: "a.graphql" } }, ...more },
    { "a.graphql": sdl, "keys.json": jwks },
  );
  async function statuses(...clients) {
    const all = [];
    for (const headers of clients) all.push((await router.ask("{ a }", headers)).status);
    return all.join(" ");
  }
  return { ...router, service, statuses };
}

test.each(TRANSPORTS)("the fronts of a process share one count, which outlasts a reload: %s", async (transport) => {
  const { url, ask, daemon, service } = await limited(
    { requests: 5, per: "1h" },
    { listen: { transport }, threads: { front: 2 } },
  );
  const dispatcher = new Agent({ pipelining: 0 });
  const replies = await Promise.all(Array.from({ length: 24 }, () => fetch(`${url}?query={a}`, { dispatcher })));
  expect(replies.filter(({ status }) => status === 200)).toHaveLength(5);
  await daemon.reload();
  const refused = await ask("{ a }", { "x-forwarded-for": "192.0.2.1" });
  expect(refused).toMatchObject({ status: 429, errors: [{ extensions: { code: "RATE_LIMITED" } }] });
  expect(Number(refused.headers.get("retry-after"))).toBeGreaterThan(3500);
  expect(service.calls).toHaveLength(5);
});

test("a claim counts a user over all tokens, and a client without it is counted by its address", async () => {
  const { statuses } = await limited({ claim: "sub", requests: 2, per: "1h", proxies: 1 });
  const ann = await Promise.all([1, 2, 3].map((jti) => bearer({ sub: "ann", jti: `${jti}` })));
  expect(await statuses(...ann, await bearer({ sub: "bob" }))).toBe("200 200 429 200");
  const from = (chain) => ({ "x-forwarded-for": chain });
  expect(await statuses(from("a, 192.0.2.1"), from("b, 192.0.2.1"), from("c, 192.0.2.1"), from("192.0.2.2"))).toBe(
    "200 200 429 200",
  );
});

test("every limit holds", async () => {
  const { statuses } = await limited([
    { header: "x-key", requests: 1, per: "1h" },
    { requests: 3, per: "1h" },
  ]);
  expect(await statuses(...["a", "a", "b", "c"].map((key) => ({ "x-key": key })))).toBe("200 429 200 429");
});

test.skipIf(!hasRedis)("replicas share counts through Redis, and count alone once it is dead", async () => {
  const redis = await startRedis();
  const replica = () =>
    limited({ header: "x-key", requests: 3, per: "1h" }, { cache: { redis: redis.url, timeout: "5s" } });
  const [one, two] = [await replica(), await replica()];
  const [key, other] = [{ "x-key": "hush" }, { "x-key": "other" }];
  expect([await one.statuses(key, key), await two.statuses(key, key)]).toEqual(["200 200", "200 429"]);
  const [stored] = await redis.client.keys("serger:rate:*");
  expect(stored).not.toContain("hush");
  expect(await redis.client.ttl(stored)).toBeGreaterThan(3500);
  redis.child.kill("SIGKILL");
  expect(await one.statuses(key, key, other)).toBe("200 429 200");
});

const limit = { requests: 2, per: 60_000, proxies: 0 };
const waitOf = (counter, address, operations = 1) => counter.count([{ limit, name: undefined, address }], operations);

test("a count starts again after its time, and takes several operations at once", async () => {
  vi.useFakeTimers();
  const counter = new Counter();
  expect([await waitOf(counter, "a", 2), await waitOf(counter, "a")]).toEqual([0, 60_000]);
  vi.advanceTimersByTime(60_001);
  expect(await waitOf(counter, "a")).toBe(0);
});

test.each([
  ["192.0.2.1", "::ffff:192.0.2.1", true],
  ["192.0.2.1:5000", "0000:0000:0000:0000:0000:ffff:c000:0201", true],
  ["2001:db8::1", "[2001:db8:0:0:9::2]:443", true],
  ["2001:db8::1", "2001:db8:0:1::1", false],
  ["::ffff:192.0.2.1", "::ffff:192.0.2.2", false],
])("%s and %s are one client: %s", async (first, second, same) => {
  const counter = new Counter();
  await waitOf(counter, first, 2);
  expect((await waitOf(counter, second)) > 0).toBe(same);
});

test("new clients push out idle counts with their timers, and not a busy one", async () => {
  vi.useFakeTimers();
  const counter = new Counter(undefined, 10);
  for (let client = 0; client < 100; client++)
    await Promise.all([waitOf(counter, `c${client}`), waitOf(counter, "busy")]);
  expect(vi.getTimerCount()).toBe(10);
  expect(await waitOf(counter, "busy")).toBeGreaterThan(0);
});
