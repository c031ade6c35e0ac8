/** A program on Node, which answers questions about itself through the probe. */
import { fork } from "node:child_process";
import type { Questions } from "./probe.ts";
import { memoryOf } from "./proc.ts";
import { isListening, Program, type Usage } from "./program.ts";

/** In bytes. */
export interface Memory {
  readonly heap: number;
  readonly rss: number;
}

export class NodeProgram extends Program {
  /** Resolves once it listens on the port. */
  static start(
    name: string,
    [script = "", ...args]: readonly string[],
    port: number,
    environment: NodeJS.ProcessEnv = {},
  ): Promise<NodeProgram> {
    const child = fork(script, args, {
      execArgv: ["--import", new URL("./probe.js", import.meta.url).href],
      env: { ...process.env, NODE_ENV: "production", APOLLO_TELEMETRY_DISABLED: "true", ...environment },
      stdio: ["ignore", "pipe", "pipe", "ipc"],
    });
    return new NodeProgram(name, child).until(() => isListening(port));
  }

  /** One question at a time. */
  ask<Question extends keyof Questions>(question: Question): Promise<Awaited<ReturnType<Questions[Question]>>> {
    return new Promise((resolve, reject) => {
      const fail = (): void => reject(this.failure("has ended"));
      if (this.hasEnded()) return fail();
      this.child.once("exit", fail);
      this.child.once("message", (message) => {
        this.child.off("exit", fail);
        resolve(Object(message).answer);
      });
      this.child.send(question);
    });
  }

  async usage(): Promise<Usage> {
    const usage = await this.ask("usage");
    // On Linux, the peak that a process reports starts at its parent's size, and the parent here makes the load.
    return process.platform === "linux" ? { ...usage, ...memoryOf(this.child.pid) } : usage;
  }

  /** That of serger, after a garbage collection. */
  async memory(): Promise<Memory> {
    const heap = await this.ask("heap");
    return { heap, rss: (await this.usage()).rss };
  }
}
