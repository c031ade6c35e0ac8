// npm runs this before it packs, and when it installs from a git URL. Both need a fresh build.
import { execSync } from "node:child_process";
import { readdirSync, realpathSync, rmSync } from "node:fs";
import { resolve } from "node:path";

// It also runs after a checkout's own install, which may leave the build's tools out.
const { npm_command: command, npm_config_global: global, INIT_CWD: from = "/" } = process.env;
const isOwnInstall =
  !["pack", "publish", "link"].includes(command) && !global && realpathSync(from) === realpathSync(".");
if (!isOwnInstall) {
  rmSync("dist", { recursive: true, force: true });
  execSync("npm run --silent build", { stdio: ["ignore", process.stderr, process.stderr] });
  dropPrivateDeclarations();
}

/** Users can import only the index, which leads to few of them. */
function dropPrivateDeclarations() {
  const listed = execSync("tsc --ignoreConfig --listFilesOnly --module nodenext dist/src/index.d.ts", {
    encoding: "utf8",
  });
  const reached = new Set(listed.split(/\r?\n/).map((file) => resolve(file)));
  for (const file of readdirSync("dist", { recursive: true }).map((name) => resolve("dist", name)))
    if (file.endsWith(".d.ts") && !reached.has(file)) rmSync(file);
}
