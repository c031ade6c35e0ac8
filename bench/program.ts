/** A server that the benchmark runs in a process of its own. */
import type { ChildProcess } from "node:child_process";
import { once } from "node:events";
import { connect, createServer } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";

const START_TIME = 60_000;

export interface Usage {
  /** Of all threads, user and system. */
  readonly cpuSeconds: number;
  /** In bytes. */
  readonly rss: number;
  readonly peakRss: number;
}

export abstract class Program {
  readonly #name: string;
  readonly #exited: Promise<unknown>;
  #log = "";
  protected readonly child: ChildProcess;

  protected constructor(name: string, child: ChildProcess) {
    this.#name = name;
    this.child = child;
    this.#exited = new Promise((resolve) => child.once("close", resolve));
    const log = (text: unknown): void => {
      this.#log = (this.#log + text).slice(-4000);
    };
    child.on("error", log);
    for (const stream of [child.stdout, child.stderr]) stream?.on("data", log);
  }

  abstract usage(): Promise<Usage>;

  /** With no warning, as a crash would. */
  async kill(): Promise<void> {
    this.child.kill("SIGKILL");
    await this.#exited;
  }

  /** Reads nothing of its log for so many milliseconds, as a collector that hangs would. */
  async stallLog(milliseconds: number): Promise<void> {
    this.child.stderr?.pause();
    await sleep(milliseconds);
    this.child.stderr?.resume();
  }

  /** Waits for a step of its start. */
  async until(isDone: () => Promise<boolean>): Promise<this> {
    for (const deadline = Date.now() + START_TIME; !(await isDone()); await sleep(50)) {
      if (this.hasEnded() || Date.now() > deadline) throw this.failure("did not start");
    }
    return this;
  }

  protected hasEnded(): boolean {
    return this.child.exitCode !== null || this.child.signalCode !== null;
  }

  protected failure(what: string): Error {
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

export async function isListening(port: number): Promise<boolean> {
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
