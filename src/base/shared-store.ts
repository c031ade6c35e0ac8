/**
 * What replicas share, in Redis or Valkey. A replica can rebuild all of it, so a store that is slow, dead or corrupt
 * only ever looks empty.
 */
import { hash } from "node:crypto";
import { once } from "node:events";
import type { Redis } from "ioredis";
import { reasonOf } from "./config-error.ts";
import { throttled } from "./throttle.ts";

export interface RedisSettings {
  readonly url: string;
  /** Starts every key. */
  readonly prefix: string;
  /** How many milliseconds a command may take. */
  readonly timeout: number;
}

/** After a failure the store is left alone for so many milliseconds, so that requests do not each wait for it. */
const PAUSE = 1000;
const FIRST_CONNECTION = 1000;
/** A connection that owes a reply for so many milliseconds is replaced. */
const SILENCE = 2000;
/** An idle connection is asked so often, or its silence would be found only by the first request that needs it. */
const HEARTBEAT = 5000;
const QUIET_TIME = 30_000;

export class SharedStore {
  /** Resolves once it is connected, or has waited a moment in vain. It then goes on trying in the background. */
  readonly opened: Promise<Redis>;
  readonly #warn: (error: unknown) => void;
  readonly #heartbeat = setInterval(() => this.use((redis) => redis.ping()), HEARTBEAT).unref();
  #pausedUntil = 0;

  constructor(settings: RedisSettings, warn: (cause: string) => void) {
    this.#warn = throttled(QUIET_TIME, (error) => warn(reasonOf(error)));
    this.opened = this.#open(settings);
  }

  async #open({ url, prefix, timeout }: RedisSettings): Promise<Redis> {
    const { Redis } = await import("ioredis");
    const redis = new Redis(url, {
      keyPrefix: prefix,
      commandTimeout: timeout,
      enableOfflineQueue: false,
      maxRetriesPerRequest: 0,
      autoResendUnfulfilledCommands: false,
      disconnectTimeout: 0,
      // After a failover the old primary may go silent with no word of closing, or stay on as a replica.
      socketTimeout: Math.max(SILENCE, timeout),
      reconnectOnError: ({ message }) => message.includes("READONLY"),
    }).on("error", this.#warn);
    await once(redis, "ready", { signal: AbortSignal.timeout(FIRST_CONNECTION) }).catch(() => {});
    return redis;
  }

  async get(key: string): Promise<string | undefined> {
    const sealed = await this.use((redis) => redis.get(key));
    return unseal(key, sealed ?? "");
  }

  /** `ttl` is in milliseconds. */
  async set(key: string, text: string, ttl: number): Promise<void> {
    await this.use((redis) => redis.set(key, seal(key, text), "PX", ttl));
  }

  /** Gives undefined where the command fails, or is not tried. */
  async use<Value>(command: (redis: Redis) => Promise<Value>): Promise<Value | undefined> {
    const redis = await this.opened;
    if (redis.status !== "ready" || performance.now() < this.#pausedUntil) return undefined;
    try {
      return await command(redis);
    } catch (error) {
      this.#pausedUntil = performance.now() + PAUSE;
      this.#warn(error);
      return undefined;
    }
  }

  async close(): Promise<void> {
    clearInterval(this.#heartbeat);
    (await this.opened).disconnect();
  }
}

const SEAL_LENGTH = 43;

/** Tells a value that was damaged, or moved to another key. It is no defence against whoever may write to the store. */
const sealOf = (key: string, text: string): string => hash("sha256", `${key} ${text}`, "base64url");

export const seal = (key: string, text: string): string => sealOf(key, text) + text;

export function unseal(key: string, sealed: string): string | undefined {
  const text = sealed.slice(SEAL_LENGTH);
  return sealed.startsWith(sealOf(key, text)) ? text : undefined;
}
