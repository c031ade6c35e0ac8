/** What `serger serve` runs, under the caller's control in place of signals. */

export interface Server {
  /** Of its GraphQL endpoint. */
  readonly url: string;
  /** Reads the configuration and the schemas again. If they are bad, it logs why and keeps what it has. */
  reload(): Promise<void>;
  /** Lets the requests under way end, and closes the port. */
  stop(): Promise<void>;
}

/** These mean what the command's flags do. */
interface ServeOptions {
  readonly config?: string;
  readonly supergraph?: string;
  readonly host?: string;
  readonly port?: number;
  readonly threads?: number | "auto";
}

/** Resolves once it serves. */
export async function serve({ port, threads, ...files }: ServeOptions = {}): Promise<Server> {
  const { Daemon } = await import("../daemon/daemon.ts");
  const { ThreadLoader } = await import("../daemon/thread-loader.ts");
  const daemon = await Daemon.start(
    new ThreadLoader({ ...files, port: port?.toString(), threads: threads?.toString() }),
  );
  try {
    await daemon.ready;
  } catch (error) {
    await daemon.stop();
    throw error;
  }
  return { url: daemon.url, reload: () => daemon.reload(), stop: () => daemon.stop() };
}
