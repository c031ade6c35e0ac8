import { once } from "node:events";
import { createServer } from "node:net";
import { Worker } from "node:worker_threads";
import { expect, onTestFinished, test } from "vitest";
import { claim } from "../../../src/transport/servers/claim.ts";
import { reservePort } from "../../support/port.ts";

const host = "127.0.0.1";
const KNOCKER = `
  const { port, counts } = require("node:worker_threads").workerData;
  const knock = () =>
    require("node:net").connect(port, "${host}").on("connect", function () {
      this.destroy();
      Atomics.add(counts, 1, 1);
    }).on("error", () => {}).on("close", () => {
      Atomics.add(counts, 0, 1);
      knock();
    });
  knock();`;

test("whoever waits for a port does not find it open while it is only claimed", async () => {
  const port = await reservePort();
  const counts = new Int32Array(new SharedArrayBuffer(8));
  const knocker = new Worker(KNOCKER, { eval: true, workerData: { port, counts } });
  onTestFinished(() => knocker.terminate());
  while (Atomics.load(counts, 0) < 1000) expect(await claim({ host, port })).toMatchObject({ host, port });
  expect(Atomics.load(counts, 1)).toBe(0);
});

test("a claimed port can be listened on at once, and is then refused", async () => {
  const address = await claim({ host, port: await reservePort() });
  const server = createServer().listen(address.port, host);
  onTestFinished(() => server.close());
  await once(server, "listening");
  await expect(claim({ host, port: address.port })).rejects.toMatchObject({ code: "EADDRINUSE" });
});
