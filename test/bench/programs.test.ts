import { spawn } from "node:child_process";
import { tmpdir } from "node:os";
import { expect, onTestFinished, test } from "vitest";
import { NativeProgram } from "../../bench/native-program.ts";
import { NodeProgram } from "../../bench/node-program.ts";
import { freePort } from "../../bench/program.ts";

const command = (binary, ...args) => ({ binary, args, environment: {}, folder: tmpdir() });

test.runIf(process.platform === "linux")("/proc gives the usage that a process itself reports", async () => {
  const port = await freePort();
  const server = `
    process.title = "a spaced name";
    while (process.cpuUsage().user < 150_000);
    require("node:http").createServer((_, reply) => reply.end(JSON.stringify({ ...process.resourceUsage(), rss: process.memoryUsage.rss() }))).listen(${port}, "127.0.0.1");`;
  const program = await NativeProgram.start("server", command(process.execPath, "-e", server), port);
  onTestFinished(() => program.kill());
  const before = await program.usage();
  const own = await (await fetch(`http://127.0.0.1:${port}`)).json();
  const after = await program.usage();
  const ownSeconds = (own.userCPUTime + own.systemCPUTime) / 1e6;
  expect(before.cpuSeconds).toBeLessThanOrEqual(ownSeconds);
  // /proc rounds each of the two times down to a hundredth.
  expect(after.cpuSeconds + 0.02).toBeGreaterThanOrEqual(ownSeconds);
  expect(after.rss / own.rss).toBeCloseTo(1, 0);
  expect(after.peakRss).toBeGreaterThanOrEqual(after.rss);
});

test.runIf(process.platform === "linux")("a Node program's peak is its own, however large its parent is", async () => {
  const ballast = Buffer.alloc(200e6, 1);
  const child = spawn(
    process.execPath,
    ["-e", 'process.on("message", () => process.send({ answer: { peakRss: process.resourceUsage().maxRSS * 1024 } }))'],
    { stdio: ["ignore", "ignore", "ignore", "ipc"] },
  );
  const program = new NodeProgram("child", child);
  onTestFinished(() => program.kill());
  const { peakRss } = await program.usage();
  expect(peakRss).toBeGreaterThan(10e6);
  expect(peakRss).toBeLessThan(ballast.length);
});

test("a binary that cannot start is named, with the cause", async () => {
  const started = NativeProgram.start("A peer", command("/no/such/binary"), await freePort());
  await expect(started).rejects.toThrow(/A peer did not start.*ENOENT/s);
});
