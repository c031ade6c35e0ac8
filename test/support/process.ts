/** The built command in a process of its own, for tests of signals, exits and threads. */
import { spawn } from "node:child_process";
import { once } from "node:events";
import { fileURLToPath } from "node:url";
import { onTestFinished } from "vitest";
import { eventually, post } from "./client.ts";

const BIN = fileURLToPath(new URL("../../dist/src/cli/main.js", import.meta.url));

/** Starts the built command. `stdout` and `stderr` grow as it runs. */
export function startProcess(args, { cwd, env, input = "", cleanUp = onTestFinished } = {}) {
  const child = spawn(process.execPath, [BIN, ...args], { cwd, env: { ...process.env, ...env } });
  const exited = once(child, "close").then(([code, signal]) => code ?? signal);
  const command = { child, exited, stdout: "", stderr: "" };
  for (const name of ["stdout", "stderr"]) {
    child[name].setEncoding("utf8").on("data", (text) => {
      command[name] += text;
    });
  }
  child.stdin.on("error", () => {}).end(input);
  cleanUp(() => void child.kill("SIGKILL"));
  return command;
}

/** Runs the built command to its end. */
export async function runProcess(args, options) {
  const command = startProcess(args, options);
  return { status: await command.exited, stdout: command.stdout, stderr: command.stderr };
}

/** Runs `serve` on a free port, and waits for its start-up line. */
export async function startRouterProcess(cwd, { args = [], ...options } = {}) {
  const command = startProcess(["serve", "--port", "0", ...args], { cwd, ...options });
  await eventually(() => {
    if (!command.stderr.includes("Serving") && command.child.exitCode === null) throw new Error(command.stderr);
  });
  const logs = () => command.stderr.match(/^\{.*\}$/gm)?.map((line) => JSON.parse(line)) ?? [];
  const url = logs().find((line) => line.url)?.url;
  if (!url) throw new Error(`The router did not start: ${command.stderr}`);
  return Object.assign(command, { url, logs, ask: (query, more) => post(url, { query }, more) });
}
