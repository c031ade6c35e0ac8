/** A program that cannot load the probe, and is measured from outside. Linux only. */
import { spawn } from "node:child_process";
import { cpuSecondsOf, memoryOf } from "./proc.ts";
import { isListening, Program, type Usage } from "./program.ts";

export interface NativeCommand {
  readonly binary: string;
  readonly args: readonly string[];
  /** All that it gets, so that no token, proxy or PORT of the user's changes what it does. */
  readonly environment: NodeJS.ProcessEnv;
  readonly folder: string;
}

export class NativeProgram extends Program {
  /** Resolves once it listens on the port. */
  static start(name: string, command: NativeCommand, port: number): Promise<NativeProgram> {
    const { binary, args, environment, folder } = command;
    const child = spawn(binary, args, { cwd: folder, env: environment, stdio: ["ignore", "pipe", "pipe"] });
    const kill = (): boolean => child.kill("SIGKILL");
    process.once("exit", kill);
    child.once("close", () => process.off("exit", kill));
    return new NativeProgram(name, child).until(() => isListening(port));
  }

  async usage(): Promise<Usage> {
    if (this.hasEnded()) throw this.failure("has ended");
    return { cpuSeconds: cpuSecondsOf(this.child.pid), ...memoryOf(this.child.pid) };
  }
}
