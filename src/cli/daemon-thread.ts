/** The thread that `serve` starts. Here `process.exit` ends only the thread, whose status the process then takes. */
import type { MessagePort } from "node:worker_threads";
import type { ConfigFlags } from "../config/config.ts";
import { Daemon, type DaemonOptions } from "../daemon/daemon.ts";
import { loosenHeapUnderStrain } from "../daemon/front-heap.ts";
import { beWatched } from "../daemon/heap-watch.ts";
import type { Loader } from "../daemon/loader.ts";
import { ThreadLoader } from "../daemon/thread-loader.ts";
import { crash, handleUncaught } from "../daemon/uncaught.ts";
import { describeFailure } from "./failure.ts";

export interface DaemonData {
  readonly flags: ConfigFlags & DaemonOptions;
  readonly colour: boolean;
  readonly heapWatch: MessagePort;
}

export type Order = "reload" | "stop";

export type News = { readonly url: string } | { readonly failure: string } | { readonly grace: number };

export async function runDaemonThread(port: MessagePort, { flags, colour, heapWatch }: DaemonData): Promise<void> {
  const tell = (news: News): void => port.postMessage(news);
  const thread = new ThreadLoader(flags);
  const loader: Loader = {
    async readConfig() {
      const config = await thread.readConfig();
      tell({ grace: config.shutdown.grace });
      return config;
    },
    makeDeployment: (config, inputs) => thread.makeDeployment(config, inputs),
  };
  beWatched(heapWatch);
  handleUncaught();
  loosenHeapUnderStrain();

  let daemon: Daemon | undefined;
  try {
    daemon = await Daemon.start(loader, flags);
    // An order that came during the start has waited in the port.
    obey(port, daemon);
    await daemon.ready;
    tell({ url: daemon.url });
  } catch (error) {
    await daemon?.stop();
    const { text, status } = describeFailure(error, colour);
    tell({ failure: text });
    process.exit(status);
  }
}

function obey(port: MessagePort, daemon: Daemon): void {
  port.on("message", async (order: Order) => {
    if (order === "reload") return daemon.reload();
    await daemon.stop().catch(crash);
    // A question to a service that hangs may still be open, and is not worth waiting for.
    process.exit();
  });
}
