/** Starts and stops plugins. */
import { ConfigError, reasonOf } from "../../base/config-error.ts";
import type { Log } from "../../base/log.ts";
import type { NamedPlugin } from "../../contracts/plugin.ts";
import type { ReportBug } from "../../pipeline/internal-errors.ts";
import type { Stage } from "../../pipeline/stage.ts";
import { HOOK_FAILED } from "./hook-caller.ts";

/** In milliseconds. Loads run one at a time, so a plugin that hangs would stop every later reload, and the shutdown. */
const PATIENCE = 10_000;

/** `what` starts the sentence that says it took too long. */
export function inTime<Value>(what: string, work: () => Value | Promise<Value>): Promise<Value> {
  return new Promise((resolve, reject) => {
    const timer = setTimeout(() => reject(new Error(`${what} has not ended after ${PATIENCE / 1000}s`)), PATIENCE);
    (async () => work())()
      .then(resolve, reject)
      .finally(() => clearTimeout(timer));
  });
}

/**
 * The plugins that are at work on one thread. One that the router instances before and after a reload both use is
 * started once, and stopped after the last of them.
 */
export class RunningPlugins {
  readonly #log: Log;
  readonly #users = new Map<NamedPlugin, number>();

  constructor(log: Log) {
    this.#log = log;
  }

  has(plugin: NamedPlugin): boolean {
    return this.#users.has(plugin);
  }

  /** Starts them in order. If one cannot start, it releases the others and throws a `ConfigError`. */
  async use(plugins: readonly NamedPlugin[]): Promise<void> {
    for (const [index, plugin] of plugins.entries()) {
      const users = this.#users.get(plugin) ?? 0;
      try {
        if (users === 0 && plugin.hooks.onStart) await inTime("it", () => plugin.hooks.onStart?.());
      } catch (error) {
        await this.release(plugins.slice(0, index));
        throw new ConfigError(`onStart of ${plugin.name} failed: ${reasonOf(error)}`, { cause: error });
      }
      this.#users.set(plugin, users + 1);
    }
  }

  /** Stops, in reverse order, those that nothing else uses. Never rejects. */
  async release(plugins: readonly NamedPlugin[]): Promise<void> {
    for (const plugin of plugins.toReversed()) {
      const users = this.#users.get(plugin) ?? 0;
      if (users > 1) this.#users.set(plugin, users - 1);
      else if (this.#users.delete(plugin) && plugin.hooks.onStop) {
        await inTime("it", () => plugin.hooks.onStop?.()).catch((err: unknown) =>
          this.#log.error({ err, plugin: plugin.name, hook: "onStop" }, "A hook failed"),
        );
      }
    }
  }
}

/** For a host that cannot wait for `starting`: its operations do. If that rejects, they all fail, and `failed` hears why. */
export function untilStarted(starting: Promise<void>, failed: ReportBug): Stage {
  let hasStarted = false;
  starting.then(
    () => {
      hasStarted = true;
    },
    () => {},
  );
  return {
    operation: (next) => (context) =>
      hasStarted
        ? next(context)
        : starting.then(
            () => next(context),
            (error: unknown) => {
              failed(error, context);
              return HOOK_FAILED;
            },
          ),
  };
}
