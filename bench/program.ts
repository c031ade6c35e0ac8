/** A server that the benchmark runs in a process of its own. */
import { type ChildProcess, fork } from "node:child_process";
import { once } from "node:events";
import { connect, createServer } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";
import type { Questions } from "./probe.ts";

const START_TIME = 60_000;

/** In bytes. */
export interface Memory {
  readonly heap: number;
  readonly rss: number;
}

export class Program {
  readonly #name: string;
  readonly #child: ChildProcess;
  readonly #exited: Promise<unknown>;
  #log = "";

  /** Resolves once it listens on the port. */
  static async start(
    name: string,
    [script = "", ...args]: readonly string[],
    port: number,
    environment: NodeJS.ProcessEnv = {},
  ): Promise<Program> {
    const program = new Program(name, script, args, environment);
    for (const deadline = Date.now() + START_TIME; !(await isListening(port)); await sleep(50)) {
      if (program.#hasEnded() || Date.now() > deadline) throw program.#failure("did not start");
    }
    return program;
  }

  private constructor(name: string, script: string, args: readonly string[], environment: NodeJS.ProcessEnv) {
    this.#name = name;
    this.#child = fork(script, args, {
      execArgv: ["--import", new URL("./probe.js", import.meta.url).href],
      env: { ...process.env, NODE_ENV: "production", APOLLO_TELEMETRY_DISABLED: "true", ...environment },
      stdio: ["ignore", "pipe", "pipe", "ipc"],
    });
    this.#exited = once(this.#child, "exit");
    for (const stream of [this.#child.stdout, this.#child.stderr]) {
      stream?.on("data", (text) => {
        this.#log = (this.#log + text).slice(-4000);
      });
    }
  }

  /** One question at a time. */
  ask<Question extends keyof Questions>(question: Question): Promise<Awaited<ReturnType<Questions[Question]>>> {
    return new Promise((resolve, reject) => {
      const fail = (): void => reject(this.#failure("has ended"));
      if (this.#hasEnded()) return fail();
      this.#child.once("exit", fail);
      this.#child.once("message", (message) => {
        this.#child.off("exit", fail);
        resolve(Object(message).answer);
      });
      this.#child.send(question);
    });
  }

  /** That of serger, after a garbage collection. */
  async memory(): Promise<Memory> {
    const heap = await this.ask("heap");
    return { heap, rss: (await this.ask("usage")).rss };
  }

  /** With no warning, as a crash would. */
  async kill(): Promise<void> {
    this.#child.kill("SIGKILL");
    await this.#exited;
  }

  #hasEnded(): boolean {
    return this.#child.exitCode !== null || this.#child.signalCode !== null;
  }

  #failure(what: string): Error {
    return new Error(`${this.#name} ${what}. Its last output:\n${this.#log}`);
  }
}

let lastPort = 20_000 + Math.floor(Math.random() * 10_000);

/** Never the same twice, and below the range that the system gives to outgoing connections, which could take it first. */
export async function freePort(): Promise<number> {
  for (;;) {
    const port = ++lastPort;
    if (await isFree(port)) return port;
  }
}

export async function isFree(port: number): Promise<boolean> {
  const server = createServer().listen(port, "127.0.0.1");
  try {
    await once(server, "listening");
    await once(server.close(), "close");
    return true;
  } catch (error) {
    if (error instanceof Error && "code" in error && error.code === "EADDRINUSE") return false;
    throw error;
  }
}

async function isListening(port: number): Promise<boolean> {
  const socket = connect(port, "127.0.0.1");
  try {
    await once(socket, "connect");
    return true;
  } catch {
    return false;
  } finally {
    socket.destroy();
  }
}
