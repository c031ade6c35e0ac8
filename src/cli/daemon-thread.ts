/** The thread that `serve` starts. Here `process.exit` ends only the thread, whose status the process then takes. */
import type { MessagePort } from "node:worker_threads";
import { type ConfigFlags, loadConfig } from "../config/config.ts";
import { Daemon, type DaemonOptions } from "../daemon/daemon.ts";
import { createLog } from "../features/telemetry/log.ts";
import { describeFailure } from "./failure.ts";

export interface DaemonData {
  readonly flags: ConfigFlags & DaemonOptions;
  readonly colour: boolean;
}

export type Order = "reload" | "stop";

export type News = { readonly url: string } | { readonly failure: string };

export async function runDaemonThread(port: MessagePort, { flags, colour }: DaemonData): Promise<void> {
  const tell = (news: News): void => port.postMessage(news);
  // Written from here, since ending other fronts by force may abort the process before the main thread hears of it.
  process.on("uncaughtException", (error) => {
    createLog({ level: "error", format: "auto" }).error(error, "The router crashed");
    process.exit(1);
  });

  let daemon: Daemon | undefined;
  try {
    daemon = await Daemon.start(() => loadConfig(flags), flags);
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
    await daemon.stop();
    // A question to a service that hangs may still be open, and is not worth waiting for.
    process.exit();
  });
}
