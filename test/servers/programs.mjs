/** Installs and starts the real servers. What they need goes to build/servers, and is no dependency of the project. */
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { chmodSync, copyFileSync, existsSync, mkdirSync, writeFileSync } from "node:fs";
import { createServer } from "node:net";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";

const HERE = import.meta.dirname;
const HOME = join(HERE, "../../build/servers");
const PACKAGES = {
  postgraphile: ["postgraphile@4.14"],
  post: ["graphql@16", "graphql-yoga@5", "@graphql-tools/schema@10", "@graphql-tools/stitching-directives@4"],
};
const PYTHON_PACKAGES = ["strawberry-graphql[asgi]", "uvicorn"];
/** PostgreSQL refuses to run as root. */
const NOT_ROOT = process.getuid?.() === 0 ? { uid: 65534, gid: 65534, cwd: "/" } : {};

const children = [];

export function install() {
  const run = (command, ...args) => execFileSync(command, args, { stdio: ["ignore", "ignore", "inherit"] });
  const done = join(HOME, "installed");
  if (existsSync(done)) return;
  for (const [name, packages] of Object.entries(PACKAGES))
    run("npm", "install", "--no-audit", "--no-fund", "--loglevel=error", "--prefix", join(HOME, name), ...packages);
  run("python3", "-m", "venv", join(HOME, "python"));
  run(join(HOME, "python/bin/pip"), "install", "--quiet", "--no-compile", ...PYTHON_PACKAGES);
  writeFileSync(done, "");
}

async function freePort() {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address();
  await once(server.close(), "close");
  return String(port);
}

/** `argumentsFor` gets a free port, which this gives back once `isUp` no longer throws. */
async function start(command, argumentsFor, isUp, options = {}) {
  const port = await freePort();
  const child = spawn(command, argumentsFor(port), { stdio: ["ignore", "ignore", "inherit"], ...options });
  await once(child, "spawn");
  children.push(child);
  for (let tries = 0; ; tries++) {
    try {
      await isUp(port);
      return port;
    } catch (error) {
      if (child.exitCode !== null || tries > 240) throw new Error(`${command} did not start.`, { cause: error });
      await setTimeout(250);
    }
  }
}

/** Gives the endpoint's URL. */
export async function startGraphql(command, argumentsFor, options) {
  const urlOf = (port) => `http://127.0.0.1:${port}/graphql`;
  const isUp = async (port) => (await ask(urlOf(port), "{ __typename }")).data.__typename;
  return urlOf(await start(command, argumentsFor, isUp, options));
}

export async function ask(url, query, variables) {
  const headers = { "content-type": "application/json" };
  return (await fetch(url, { method: "POST", headers, body: JSON.stringify({ query, variables }) })).json();
}

/** The database lies in `folder`. */
export async function startPostGraphile(folder) {
  const data = join(folder, "postgres");
  chmodSync(folder, 0o755);
  mkdirSync(data);
  chmodSync(data, 0o777);
  const cluster = join(data, "cluster");
  execFileSync("initdb", ["--no-sync", "--auth=trust", "--username=postgres", cluster], { stdio: "pipe", ...NOT_ROOT });
  const urlOf = (port) => `postgres://postgres@127.0.0.1:${port}/postgres`;
  const port = await start(
    "postgres",
    (port) => ["-D", cluster, "-h", "127.0.0.1", "-p", port, "-k", "", "-c", "log_min_messages=panic"],
    (port) =>
      execFileSync("psql", [urlOf(port), "-1", "-v", "ON_ERROR_STOP=1", "-f", join(HERE, "warehouse.sql")], {
        stdio: "pipe",
      }),
    NOT_ROOT,
  );
  const program = join(HOME, "postgraphile/node_modules/postgraphile/cli.js");
  return startGraphql(process.execPath, (own) => [program, "-c", urlOf(port), "--host", "127.0.0.1", "--port", own]);
}

export function startStrawberry() {
  return startGraphql(join(HOME, "python/bin/python"), (port) => [join(HERE, "accounts.py"), port]);
}

export function startGraphqlTools() {
  // It finds its packages only beside them.
  const program = join(HOME, "post/post.mjs");
  copyFileSync(join(HERE, "post.mjs"), program);
  return startGraphql(process.execPath, (port) => [program, port]);
}

/** The last to start is the first to stop, so none loses a server that it depends on. */
export async function stopAll() {
  for (const child of children.splice(0).reverse())
    if (child.exitCode === null && child.kill()) await once(child, "exit");
}
