import { execFileSync } from "node:child_process";
import { expect, test } from "vitest";

const PROGRAM = `
  import { closeSync, openSync } from "node:fs";
  import { lazyPackage } from "${new URL("../../dist/src/base/lazy-package.js", import.meta.url)}";
  for (const name of ["ws", "graphql-ws/client", "eventsource-parser", "@fastify/busboy", "rate-limiter-flexible", "ipaddr.js"]) {
    const load = lazyPackage(name);
    const taken = [];
    const outcome = () => { try { return load() && "loaded" } catch (error) { return error.code } };
    try { for (;;) taken.push(openSync("/dev/null")) } catch {}
    const first = outcome();
    taken.forEach((fd) => closeSync(fd));
    console.log(first, outcome());
  }`;

test("a package that could not be loaded for want of file descriptors is loaded at the next call", () => {
  const command = ["-c", 'ulimit -n 100; exec "$@"', "-", process.execPath, "--input-type=module", "-e", PROGRAM];
  expect(execFileSync("sh", command, { encoding: "utf8" })).toBe("EMFILE loaded\n".repeat(6));
});
