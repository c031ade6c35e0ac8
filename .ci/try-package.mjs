// Installs the package in empty folders, from `npm pack` and from the last commit by a git URL, and uses it there.
// Name `pack` or `git` to try only that. npm picks the newest graphql that runs on this Node, and then 16 is tried too.
import assert from "node:assert/strict";
import { execFile, spawn } from "node:child_process";
import { once } from "node:events";
import { copyFileSync, existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, dirname, join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { promisify } from "node:util";

const ROOT = resolve(import.meta.dirname, "..");
const { devDependencies } = JSON.parse(readFileSync(join(ROOT, "package.json"), "utf8"));
const run = (cwd, file, ...args) => promisify(execFile)(file, args, { cwd, maxBuffer: 64 << 20 });

// So that npm and the command run on this Node.
process.env.PATH = dirname(process.execPath) + delimiter + process.env.PATH;
const NODE = Number.parseInt(process.versions.node, 10);
const NEWEST_GRAPHQL = NODE === 22 || NODE === 24 || NODE >= 26 ? 17 : 16;

const SOURCES = {
  async pack(folder) {
    const { stdout } = await run(ROOT, "npm", "pack", "--silent", "--pack-destination", folder);
    return join(folder, stdout.trim());
  },
  git: () => `git+${pathToFileURL(ROOT)}`,
};

async function install(folder, ...packages) {
  const flags = ["--no-audit", "--no-fund", "--prefer-offline", "--loglevel=silly"];
  const { stderr } = await run(folder, "npm", "install", ...flags, ...packages);
  assert.doesNotMatch(stderr, /^npm warn (ERESOLVE|EBADENGINE)/m);
  // Its makers do not publish it there, so whatever has that name in the registry is a stranger's.
  assert.doesNotMatch(stderr, /fetch.*uwebsockets\.js/i);
  for (const name of ["uWebSockets.js", "@trufflesuite/uws-js-unofficial", "react", "serger/node_modules/graphql"])
    assert(!existsSync(join(folder, "node_modules", name)), `${name} was installed`);
}

async function tryDemo(folder) {
  const demo = spawn(join(folder, "node_modules/.bin/serger"), ["demo", "--port", "0"], {
    cwd: folder,
    timeout: 90_000,
  });
  const exited = once(demo, "close");
  let output = "";
  try {
    const url = await new Promise((resolve, reject) => {
      const hear = (text) => {
        output += text;
        if (output.includes("Ctrl-C") && output.includes("Serving")) resolve(/one graph at (\S+)/.exec(output)?.[1]);
      };
      for (const stream of [demo.stdout, demo.stderr]) stream.on("data", hear);
      exited.then(() => reject(new Error(`The demo ended:\n${output}`)), reject);
    });
    // The package has binaries only for Node 20.
    assert.match(output, NODE === 20 ? /Serving \S+ on uWebSockets\.js/ : /Serving \S+ on node:http/);
    // A planner worker plans this, so it shows that the workers were packed.
    const body = /-d '(.*)'/.exec(output)[1];
    const reply = await (
      await fetch(url, { method: "POST", headers: { "content-type": "application/json" }, body })
    ).json();
    assert.equal(reply.errors, undefined);
    assert.equal(typeof reply.data.bookings[0].hut.forecast.celsius, "number");
    assert.match(await (await fetch(`${url}?explorer=main.js`)).text(), /graphiql-container/);
  } finally {
    demo.kill();
  }
  assert.deepEqual(await exited, [0, null]);
}

async function tryLibrary(folder) {
  copyFileSync(join(ROOT, "test/public/fixtures/0.1.0/typed-program.ts"), join(folder, "program.ts"));
  const flags = ["--strict", "--module", "nodenext", "--target", "es2023", "--lib", "es2023", "--types", "node"];
  await run(folder, join(ROOT, "node_modules/.bin/tsc"), ...flags, "program.ts");
  await run(folder, process.execPath, "program.js");
}

async function tryInstalled(name, folder, graphql) {
  const { version } = JSON.parse(readFileSync(join(folder, "node_modules/graphql/package.json"), "utf8"));
  assert.equal(Number.parseInt(version, 10), graphql);
  await tryDemo(folder);
  await tryLibrary(folder);
  const seconds = Math.round(performance.now() / 1000);
  console.log(`ok ${name}, on Node ${process.version} with graphql ${version}, after ${seconds} s`);
}

async function tryFrom(name) {
  const folder = mkdtempSync(join(tmpdir(), "serger-package-"));
  try {
    writeFileSync(join(folder, "package.json"), '{ "private": true, "type": "module" }');
    await install(folder, await SOURCES[name](folder), `@types/node@${devDependencies["@types/node"]}`);
    await tryInstalled(name, folder, NEWEST_GRAPHQL);
    if (NEWEST_GRAPHQL === 16) return;
    await install(folder, "graphql@16");
    await tryInstalled(name, folder, 16);
  } catch (error) {
    console.error(`FAILED ${name}: ${error.message.slice(-4000)}\n${error.stdout ?? ""}`);
    process.exitCode = 1;
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

await Promise.all((process.argv.length > 2 ? process.argv.slice(2) : Object.keys(SOURCES)).map(tryFrom));
