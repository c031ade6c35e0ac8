/**
 * What replicas share, in Redis or Valkey. A replica can rebuild all of it, so a store that is slow, dead or corrupt
 * only ever looks empty.
 */
import { hash } from "node:crypto";
import { once } from "node:events";
import type { Redis } from "ioredis";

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
const QUIET_TIME = 30_000;

export class SharedStore {
  readonly #redis: Redis;
  readonly #warn: (cause: string) => void;
  #pausedUntil = 0;
  #quietUntil = 0;

  /** Waits a moment for the connection, and goes on trying in the background if that is not enough. */
  static async open({ url, prefix, timeout }: RedisSettings, warn: (cause: string) => void): Promise<SharedStore> {
    const { Redis } = await import("ioredis");
    const redis = new Redis(url, {
      keyPrefix: prefix,
      commandTimeout: timeout,
      enableOfflineQueue: false,
      maxRetriesPerRequest: 0,
      autoResendUnfulfilledCommands: false,
      disconnectTimeout: 0,
    });
    const store = new SharedStore(redis, warn);
    await once(redis, "ready", { signal: AbortSignal.timeout(FIRST_CONNECTION) }).catch(() => {});
    return store;
  }

  private constructor(redis: Redis, warn: (cause: string) => void) {
    this.#redis = redis;
    this.#warn = warn;
    redis.on("error", (error) => this.#failed(error));
  }

  async get(key: string): Promise<string | undefined> {
    const sealed = await this.use((redis) => redis.get(key));
    const [seal, text] = [sealed?.slice(0, SEAL_LENGTH), sealed?.slice(SEAL_LENGTH) ?? ""];
    return seal === sealOf(key, text) ? text : undefined;
  }

  /** `ttl` is in milliseconds. */
  async set(key: string, text: string, ttl: number): Promise<void> {
    await this.use((redis) => redis.set(key, sealOf(key, text) + text, "PX", ttl));
  }

  /** Gives undefined where the command fails, or is not tried. */
  async use<Result>(command: (redis: Redis) => Promise<Result>): Promise<Result | undefined> {
    if (this.#redis.status !== "ready" || performance.now() < this.#pausedUntil) return undefined;
    try {
      return await command(this.#redis);
    } catch (error) {
      this.#pausedUntil = performance.now() + PAUSE;
      this.#failed(error);
      return undefined;
    }
  }

  close(): void {
    this.#redis.disconnect();
  }

  #failed(error: unknown): void {
    if (performance.now() < this.#quietUntil) return;
    this.#quietUntil = performance.now() + QUIET_TIME;
    this.#warn(error instanceof Error ? error.message : String(error));
  }
}

const SEAL_LENGTH = 43;

/** Tells a value that was damaged, or moved to another key. It is no defence against whoever may write to the store. */
const sealOf = (key: string, text: string): string => hash("sha256", `${key} ${text}`, "base64url");
