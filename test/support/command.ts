import { Readable } from "node:stream";
import { vi } from "vitest";
import { run } from "../../src/cli/program.ts";
import { withEnvironment } from "./environment.ts";

/**
 * Runs a command in this process, whose streams and working folder it borrows, so only one can run at a time.
 * `serve` and `demo` end their process, and need `runProcess`.
 */
export async function runCommand(args, { cwd = ".", env = {}, input = "" } = {}) {
  const home = process.cwd();
  const written = { stdout: "", stderr: "" };
  const capture = (name) =>
    vi.spyOn(process[name], "write").mockImplementation((text) => {
      written[name] += text;
      return true;
    });
  const stdin = vi.spyOn(process, "stdin", "get").mockReturnValue(Readable.from([Buffer.from(input)]));
  const spies = [stdin, capture("stdout"), capture("stderr")];
  try {
    process.chdir(cwd);
    await withEnvironment(env, () => run([process.execPath, "serger", ...args]));
    return { status: process.exitCode ?? 0, ...written };
  } finally {
    process.exitCode = undefined;
    process.chdir(home);
    for (const spy of spies) spy.mockRestore();
  }
}
