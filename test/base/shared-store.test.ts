import { once } from "node:events";
import { connect, createServer } from "node:net";
import { expect, onTestFinished, test, vi } from "vitest";
import { SharedStore } from "../../src/base/shared-store.ts";
import { eventually } from "../support/client.ts";
import { hasRedis, startRedis } from "../support/redis.ts";

test.runIf(hasRedis).each([
  ["goes silent", (old) => old.child.kill("SIGSTOP")],
  ["becomes a replica", (old, next) => old.client.replicaof("127.0.0.1", new URL(next.url).port)],
])("when the primary %s, its name is dialled again", async (_, fail) => {
  const [old, next] = [await startRedis(), await startRedis()];
  let primary = old;
  const name = createServer((socket) => {
    const onward = connect(Number(new URL(primary.url).port), "127.0.0.1").on("error", () => {});
    socket
      .on("error", () => {})
      .pipe(onward)
      .pipe(socket);
  });
  await once(name.listen(0, "127.0.0.1"), "listening");
  const store = new SharedStore(
    { url: `redis://127.0.0.1:${name.address().port}`, prefix: "", timeout: 200 },
    () => {},
  );
  onTestFinished(() => store.close().then(() => void name.close()));
  const reaches = ({ client }) =>
    eventually(async () => {
      await store.set("key", "value", 60_000);
      expect(await client.exists("key")).toBe(1);
    });

  await reaches(old);
  primary = next;
  await fail(old, next);
  await reaches(next);
});

test.runIf(hasRedis)("an idle store pings, so that it finds a silent connection before a request does", async () => {
  const { url, client } = await startRedis();
  vi.useFakeTimers({ toFake: ["setInterval", "clearInterval"] });
  const store = new SharedStore({ url, prefix: "", timeout: 1000 }, () => {});
  onTestFinished(() => store.close().then(() => void vi.useRealTimers()));
  await client.config("RESETSTAT");
  await eventually(async () => {
    vi.advanceTimersByTime(5000);
    expect(await client.info("commandstats")).toContain("cmdstat_ping");
  });
});
