import { type ConfigFlags, loadConfig } from "../config/config.ts";
import { Daemon, type DaemonOptions } from "../server/daemon.ts";

export async function serve(flags: ConfigFlags & DaemonOptions): Promise<void> {
  await runDaemon(flags);
}

/** Starts the router under the control of signals, and resolves once it serves. */
export async function runDaemon(flags: ConfigFlags & DaemonOptions): Promise<Daemon> {
  const starting = Daemon.start(() => loadConfig(flags), flags);
  // A signal that comes during the start waits for it. If the start fails, that is reported below.
  const onSignal = (signal: NodeJS.Signals, act: (daemon: Daemon) => Promise<void>): void => {
    process.on(signal, () => starting.then(act, () => {}));
  };
  const stop = async (daemon: Daemon): Promise<void> => {
    await daemon.stop();
    // A question to a service that hangs may still be open, and is not worth waiting for.
    process.exit();
  };
  onSignal("SIGHUP", (daemon) => daemon.reload());
  onSignal("SIGTERM", stop);
  onSignal("SIGINT", stop);

  const daemon = await starting;
  try {
    await daemon.ready;
  } catch (error) {
    await daemon.stop();
    throw error;
  }
  return daemon;
}
