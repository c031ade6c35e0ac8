import { setMaxListeners } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import { Agent } from "undici";
import { reasonOf } from "../../base/config-error.ts";
import { type JsonEndpoint, postJson } from "../../base/post-json.ts";
import { waitAtMost } from "../../base/wait-at-most.ts";

export interface HiveSettings {
  readonly url: string;
  readonly token: string;
}

/** Hears what became of so many operations, and why, if they were lost. */
export type HiveListener = (result: "sent" | "failed" | "dropped", operations: number, cause?: string) => void;

const MOST_CHARACTERS = 16 << 20;
const CONNECTIONS = 4;
const TIMEOUT = 15_000;
/** The milliseconds before each further try. */
const PAUSES = [500, 2000, 8000];
/** How long the last reports may hold up a shutdown. */
const CLOSING_TIME = 3000;

/** The reports on their way to Hive. Those that would make it too long are dropped. */
export class HiveQueue {
  readonly #endpoint: JsonEndpoint;
  readonly #listener: HiveListener;
  readonly #underWay = new Set<Promise<void>>();
  readonly #closing = new AbortController();
  #characters = 0;

  constructor({ url, token }: HiveSettings, listener: HiveListener) {
    const dispatcher = new Agent({ connections: CONNECTIONS, maxResponseSize: 1 << 20 });
    const headers = { authorization: `Bearer ${token}`, "x-usage-api-version": "2" };
    this.#endpoint = { url, dispatcher, headers, timeout: TIMEOUT };
    this.#listener = listener;
    setMaxListeners(0, this.#closing.signal);
  }

  add(json: string, operations: number): void {
    if (this.#characters + json.length > MOST_CHARACTERS) {
      return void this.#listener("dropped", operations, "too many reports are waiting");
    }
    this.#characters += json.length;
    const delivery = this.#deliver(json).then((cause) => {
      this.#characters -= json.length;
      this.#underWay.delete(delivery);
      this.#listener(cause === undefined ? "sent" : "failed", operations, cause);
    });
    this.#underWay.add(delivery);
  }

  /** The tries that are left follow without their pauses. */
  async close(): Promise<void> {
    this.#closing.abort();
    await waitAtMost(CLOSING_TIME, Promise.all(this.#underWay));
    await this.#endpoint.dispatcher.destroy();
  }

  /** Gives the cause, if it fails. */
  async #deliver(json: string): Promise<string | undefined> {
    for (let tries = 0; ; tries++) {
      const outcome = await postJson(this.#endpoint, json).then(({ status }) => status, reasonOf);
      if (typeof outcome === "number" && outcome < 300) return undefined;
      // A refusal, also for the quota, would only come again.
      const mayPass = typeof outcome === "string" || outcome >= 500;
      const pause = PAUSES[tries];
      if (!mayPass || pause === undefined)
        return typeof outcome === "string" ? outcome : `it answered with status ${outcome}`;
      await sleep(pause, undefined, { signal: this.#closing.signal, ref: false }).catch(() => {});
    }
  }
}
