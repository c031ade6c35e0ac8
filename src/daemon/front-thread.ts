/** Both ends of a front on a thread of its own. Its planner stays with the daemon, and is called over the port. */

import { once } from "node:events";
import { createRequire } from "node:module";
import { type MessagePort, Worker } from "node:worker_threads";
import type { BirpcReturn } from "birpc";
import { link } from "../base/thread-link.ts";
import type { Config } from "../config/config.ts";
import { OperationContext } from "../contracts/operation-context.ts";
import type { Planner } from "../contracts/planner.ts";
import type { PlacesTaken } from "../features/limits/capacity.ts";
import { createLog } from "../features/telemetry/log.ts";
import type { TraceSettings } from "../features/telemetry/trace-settings.ts";
import type { Job } from "../plan/jobs.ts";
import type { Deployment } from "../router/deployment.ts";
import { chooseTransport } from "../transport/servers/choose.ts";
import type { Address } from "../transport/servers/server.ts";
import { Front, type FrontControl, type FrontServices } from "./front.ts";
import { frontHeap, loosenHeapUnderStrain } from "./front-heap.ts";
import { startTelemetry } from "./front-telemetry.ts";
import { beWatched, watchHeap } from "./heap-watch.ts";
import { crash, handleUncaught, tellOutOfHeap } from "./uncaught.ts";

export interface FrontThreadData {
  readonly config: Config;
  readonly address: Address;
  readonly placesTaken: PlacesTaken;
  readonly traceSettings: TraceSettings | undefined;
}

/** With what only the other threads need. */
export interface DaemonServices extends FrontServices {
  exportSpans(json: string): Promise<void>;
}

/** Planners go by number, since each router instance that still has requests has its own. */
interface DaemonCalls extends DaemonServices {
  /** `number` is the job's own, by which it can be abandoned. */
  plan(planner: number, job: Job, number: number): Promise<string>;
  abandon(number: number): void;
  closePlanner(planner: number): Promise<void>;
}

interface ThreadCalls extends Omit<FrontControl, "prepare"> {
  listen(): Promise<void>;
  end(): void;
  prepare(deployment: Deployment, planner: number): Promise<readonly string[]>;
}

/** The daemon's end. A front that crashes takes the process with it, as the first front would. */
export async function startFrontThread(workerData: FrontThreadData, services: DaemonServices): Promise<FrontControl> {
  const heapWatch = watchHeap(tellOutOfHeap);
  const worker = new Worker(createRequire(import.meta.url).resolve("#workers/front"), {
    workerData: { ...workerData, heapWatch },
    transferList: [heapWatch],
    resourceLimits: frontHeap(),
  });
  let isEnding = false;
  worker.on("error", crash).on("exit", (status) => isEnding || crash(new Error(`A front ended with status ${status}`)));
  const planners = new Map<number, Planner>();
  /** For each job under way, what stands for its clients. */
  const jobs = new Map<number, OperationContext>();
  let lastPlanner = 0;
  const thread = link<ThreadCalls, DaemonCalls>(worker, {
    ...services,
    async plan(id, job, number) {
      const planner = planners.get(id);
      if (!planner) throw new Error("The planner is closed");
      const clients = new OperationContext();
      jobs.set(number, clients);
      return planner.run(job, undefined, clients).finally(() => jobs.delete(number));
    },
    abandon: (number) => jobs.get(number)?.cancel(),
    async closePlanner(id) {
      const planner = planners.get(id);
      planners.delete(id);
      await planner?.close();
    },
  });
  const end = async (): Promise<void> => {
    await thread.close();
    isEnding = true;
    // Terminating a thread that has loaded uWebSockets.js can abort the process, so it ends itself.
    thread.end.asEvent();
    await once(worker, "exit");
  };
  try {
    await thread.listen();
  } catch (error) {
    await end();
    throw error;
  }
  return {
    prepare(deployment, planner) {
      planners.set(++lastPlanner, planner);
      return thread.prepare(deployment, lastPlanner);
    },
    swap: () => thread.swap(),
    drain: () => thread.drain(),
    forget: (invalidation) => thread.forget(invalidation),
    read: () => thread.read(),
    close: end,
  };
}

/** The thread's end. */
export async function runFrontThread(
  port: MessagePort,
  data: FrontThreadData & { heapWatch: MessagePort },
): Promise<void> {
  beWatched(data.heapWatch);
  handleUncaught();
  loosenHeapUnderStrain();
  const { config, address, placesTaken, traceSettings: settings } = data;
  const tracing = settings && { settings, exportSpans: (json: string) => daemon.exportSpans(json) };
  const telemetry = await startTelemetry(createLog(config.log), tracing, config.listen.path);
  const front = new Front(config, telemetry, placesTaken, {
    count: (...charge) => daemon.count(...charge),
    scrape: () => daemon.scrape(),
    forget: (invalidation) => daemon.forget(invalidation),
  });
  let lastJob = 0;
  const plannerOf = (id: number): Planner => ({
    run(job, _, clients) {
      const number = ++lastJob;
      const abandon = (): void => void daemon.abandon.asEvent(number);
      clients?.onCancel(abandon);
      return daemon.plan(id, job, number).finally(() => clients?.offCancel(abandon));
    },
    close: () => daemon.closePlanner(id),
  });
  const daemon: BirpcReturn<DaemonCalls, ThreadCalls> = link<DaemonCalls, ThreadCalls>(port, {
    listen: async () => void (await front.listen(chooseTransport(config.listen.transport), address)),
    prepare: (deployment, id) => front.prepare(deployment, plannerOf(id)),
    swap: () => front.swap(),
    drain: () => front.drain(),
    forget: (invalidation) => front.forget(invalidation),
    read: () => front.read(),
    close: () => front.close(),
    // A hook's timer or connection would keep the thread from running out of work.
    end: () => process.exit(),
  });
}
