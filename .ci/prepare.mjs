// npm runs this before it packs, and when it installs from a git URL. Both need a fresh build.
import { execSync } from "node:child_process";
import { realpathSync, rmSync } from "node:fs";

// It also runs after a checkout's own install, which may leave the build's tools out.
const { npm_command: command, npm_config_global: global, INIT_CWD: from = "/" } = process.env;
const isOwnInstall =
  !["pack", "publish", "link"].includes(command) && !global && realpathSync(from) === realpathSync(".");
if (!isOwnInstall) {
  rmSync("dist", { recursive: true, force: true });
  execSync("npm run --silent build", { stdio: ["ignore", process.stderr, process.stderr] });
}
