/** Profiles every thread of this process over a chosen stretch, where `--cpu-prof` would take in the start-up too. */
import type { Profiler as Protocol } from "node:inspector";
import { Session } from "node:inspector/promises";

export interface ThreadProfile {
  readonly thread: string;
  readonly profile: Protocol.Profile;
}

export class Profiler {
  readonly #session = new Session();
  /** The names of worker threads, by the inspector's id for each. */
  readonly #workers = new Map<string, string>();

  static async start(): Promise<Profiler> {
    const profiler = new Profiler();
    await profiler.#start();
    return profiler;
  }

  async stop(): Promise<ThreadProfile[]> {
    const profiles = [{ thread: "main", profile: (await this.#session.post("Profiler.stop")).profile }];
    for (const [id, thread] of this.#workers) profiles.push({ thread, ...(await this.#tell(id, "Profiler.stop")) });
    return profiles;
  }

  async #start(): Promise<void> {
    const session = this.#session;
    session.connect();
    session.on("NodeWorker.attachedToWorker", async ({ params: { sessionId, workerInfo } }) => {
      this.#workers.set(sessionId, /\] (\w+)$/.exec(workerInfo.title)?.[1] ?? `worker${workerInfo.workerId}`);
      await this.#tell(sessionId, "Profiler.enable");
      await this.#tell(sessionId, "Profiler.start");
    });
    session.on("NodeWorker.detachedFromWorker", ({ params }) => this.#workers.delete(params.sessionId));
    await session.post("NodeWorker.enable", { waitForDebuggerOnStart: false });
    await session.post("Profiler.enable");
    await session.post("Profiler.start");
  }

  #tell(worker: string, method: string): Promise<Protocol.StopReturnType> {
    const event = "NodeWorker.receivedMessageFromWorker";
    return new Promise((resolve, reject) => {
      const listener = ({ params }: { params: { sessionId: string; message: string } }): void => {
        const { id, result } = JSON.parse(params.message);
        if (params.sessionId !== worker || id === undefined) return;
        this.#session.off(event, listener);
        resolve(result);
      };
      this.#session.on(event, listener);
      const message = JSON.stringify({ id: 1, method });
      this.#session.post("NodeWorker.sendMessageToWorker", { sessionId: worker, message }).catch(reject);
    });
  }
}
