/** Follows docs/start/tutorial.md in a shell, on ports that are free. A text block is what the step before it prints. */
import { execFile, spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync, symlinkSync } from "node:fs";
import { createServer } from "node:http";
import { join, resolve } from "node:path";
import { buffer } from "node:stream/consumers";
import { promisify } from "node:util";
import { expect, onTestFinished, test } from "vitest";
import { eventually } from "../support/client.ts";
import { folderWith } from "../support/folder.ts";
import { reservePort } from "../support/port.ts";

const ROOT = resolve(import.meta.dirname, "../..");
const PACKAGE_FILES = [
  "package.json",
  "config/demo/handler.js",
  "config/tutorial/openapi.yaml",
  "config/tutorial/services.js",
  "config/tutorial/token.js",
];
const STEP = /^```sh\n(.*?)^```\n(?:\n```text\n(.*?)^```)?/gms;
// The real npx would only find this file. Each call is the last of its shell, so `exec` lets a signal reach it.
const NPX = `npx() { shift; exec "${process.execPath}" "${ROOT}/dist/src/cli/main.js" "$@"; }`;

/** Stands in for the first step, which .ci/try-package.mjs tries. */
function install(read) {
  const folder = folderWith(
    Object.fromEntries(PACKAGE_FILES.map((file) => [`node_modules/serger/${file}`, read(file)])),
  );
  symlinkSync(join(ROOT, "node_modules"), join(folder, "node_modules/serger/node_modules"));
  return folder;
}

/** Starts a step that runs until it is stopped. */
async function startTerminal(script, cwd, readyLine) {
  const child = spawn("bash", ["-c", script], { cwd });
  const closed = once(child, "close");
  onTestFinished(() => void child.kill("SIGKILL"));
  let output = "";
  for (const stream of [child.stdout, child.stderr]) stream.on("data", (text) => (output += text));
  await eventually(() => expect(output).toContain(readyLine));
  return { reloads: () => output.split("Reloaded").length, interrupt: () => child.kill("SIGINT") && closed };
}

async function startCollector(port) {
  const bodies = [];
  const server = createServer(async (request, response) => {
    bodies.push(await buffer(request));
    response.end();
  });
  await once(server.listen(port, "127.0.0.1"), "listening");
  onTestFinished(() => void server.close());
  return () => Buffer.concat(bodies).toString("latin1");
}

test("the tutorial's commands print what it shows, and end with a trace", async () => {
  const ports = {};
  for (const port of [4000, 4021, 4022, 4023, 4318]) ports[port] = await reservePort();
  const read = (file) => readFileSync(join(ROOT, file), "utf8").replace(/\b4\d{3}\b/g, (port) => ports[port] ?? port);
  const cwd = install(read);
  const exported = await startCollector(ports[4318]);
  const [, ...steps] = read("docs/start/tutorial.md").matchAll(STEP);

  let router = null;
  for (const [, commands, shown] of steps) {
    const script = `${NPX}\n${commands}`;
    if (commands.includes("services.js")) await startTerminal(`exec ${commands}`, cwd, "The services");
    else if (commands.includes("serger serve")) {
      await router?.interrupt();
      router = await startTerminal(script, cwd, "Serving");
    } else {
      const reloads = router?.reloads();
      const { stdout } = await promisify(execFile)("bash", ["-ec", script], { cwd });
      // An ellipsis stands for the rest of what is printed.
      if (shown?.endsWith("…\n")) expect(stdout, commands).toContain(shown.slice(0, -2));
      else if (shown) expect(stdout.trim(), commands).toBe(shown.trim());
      if (commands.includes(">> serger.yaml")) await eventually(() => expect(router.reloads()).toBe(reloads + 1));
    }
  }

  await router.interrupt();
  for (const span of ["query Tonight", "plan", "POST bookings", "POST huts", "GET lifts"]) {
    expect(exported()).toContain(span);
  }
});
