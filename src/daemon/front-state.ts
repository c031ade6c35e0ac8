/** What a front keeps from one generation to the next. Its settings are those of the start. */

import type { Config } from "../config/config.ts";
import { countThreads } from "../config/threads.ts";
import { AutomaticDocuments } from "../features/persisted-documents/automatic-documents.ts";
import type { Log } from "../features/telemetry/log.ts";
import { openStore } from "./replicas.ts";

export interface FrontState {
  readonly documents: AutomaticDocuments;
  /** How many subscriptions and WebSockets are open in the whole process. */
  readonly streams: Int32Array;
  close(): void;
}

export async function openFrontState(config: Config, streams: Int32Array, log: Log): Promise<FrontState> {
  const store = await openStore(config, log);
  const amongFronts = countThreads(config.threads.front) > 1;
  const documents = new AutomaticDocuments(config.persisted.size, { amongFronts, store });
  return {
    documents,
    streams,
    close() {
      documents.close();
      store?.close();
    },
  };
}
