/** Gets the peers, and tells which of them this machine lacks. */
import { execSync } from "node:child_process";
import { existsSync } from "node:fs";
import { delimiter, resolve } from "node:path";
import type { Contender } from "./contenders.ts";
import { inProject } from "./project.ts";

export const GRAFBASE = inProject("bench/node_modules/@grafbase/cli-x86_64-unknown-linux-musl/grafbase");
export const HIVE_ROUTER = (process.env.PATH ?? "")
  .split(delimiter)
  .map((folder) => resolve(folder, "hive_router"))
  .find(existsSync);

export function installPeers(): void {
  const cwd = inProject("bench");
  try {
    execSync("npm ls", { cwd, stdio: "ignore" });
  } catch {
    console.error("Installing the peers under bench/, once.");
    execSync("npm ci --no-audit --no-fund --loglevel error", {
      cwd,
      stdio: ["ignore", process.stderr, process.stderr],
    });
  }
}

/** Why a contender cannot run here, after `installPeers`. */
export function whyAbsent(contender: Contender): string | undefined {
  if (contender !== "grafbase" && contender !== "hive-router") return undefined;
  if (process.platform !== "linux") return "the race can measure it only on Linux.";
  if (contender === "hive-router") {
    return HIVE_ROUTER
      ? undefined
      : "hive_router is not on the PATH. docs/guides/load-testing.md says how to build it.";
  }
  return existsSync(GRAFBASE) ? undefined : "its binary is not installed. On x64, run `npm ci` in bench/.";
}
