// Lets `npm start` and `npm test` be the only command on a fresh clone: installs what is missing, then builds.
import { execSync } from "node:child_process";
import { existsSync } from "node:fs";

const run = (command) => execSync(command, { stdio: ["ignore", process.stderr, process.stderr] });
try {
  if (!existsSync("node_modules/typescript")) run("npm ci --include=dev --no-audit --no-fund");
  run("npm run --silent build");
} catch (error) {
  process.exit(error.status ?? 1);
}
