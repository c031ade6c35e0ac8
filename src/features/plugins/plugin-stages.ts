/** Each hook is a stage of its own, so a plugin pays only for those that it has. */
import type { OperationContext } from "../../contracts/operation-context.ts";
import { type NamedPlugin, PLUGIN_CONTEXT } from "../../contracts/plugin.ts";
import { isPersistedMiss } from "../../contracts/reply-status.ts";
import type { Result } from "../../contracts/result.ts";
import { type RunOperation, type Stage, wrapped } from "../../pipeline/stage.ts";
import { onFetchReplyStage, onFetchStage } from "./fetch-hooks.ts";
import { HOOK_FAILED, HookCaller, type HookName, type PluginObserver } from "./hook-caller.ts";
import { onOperationStage, onRequestStage } from "./request-hooks.ts";
import { onErrorStage, onReplyStage, onResponseStage } from "./result-hooks.ts";

type HookStages = readonly (readonly [HookName, (caller: HookCaller) => Stage])[];

/** From the outside in. */
const STAGES: HookStages = [
  ["onResponse", onResponseStage],
  ["onReply", onReplyStage],
  ["onError", onErrorStage],
  ["onRequest", onRequestStage],
  ["onOperation", onOperationStage],
  ["onFetchReply", onFetchReplyStage],
  ["onFetch", onFetchStage],
];
const FOR_REFUSALS = STAGES.filter(([hook]) => hook === "onResponse" || hook === "onError");

export interface PluginStages {
  /** They go after all stages that admit an operation. */
  readonly hooks: readonly Stage[];
  /** It goes before those, and shows their refusals to `onError` and `onResponse`. */
  readonly refusals: Stage | undefined;
}

export function pluginStages(plugins: readonly NamedPlugin[], observer: PluginObserver): PluginStages {
  const callers = plugins.map((plugin) => new HookCaller(plugin, observer));
  const stagesOf = (table: HookStages): Stage[] =>
    callers.flatMap((caller) => table.flatMap(([hook, stageOf]) => (caller.hooks[hook] ? stageOf(caller) : [])));
  const [hooks, outward] = [stagesOf(STAGES), stagesOf(FOR_REFUSALS)];
  const reading: Stage = { headers: callers.flatMap(({ headers }) => headers), readsAddress: true };
  return {
    hooks: hooks.length > 0 ? [reading, ...hooks] : [],
    refusals: outward.length > 0 ? earlyRefusals(outward) : undefined,
  };
}

function earlyRefusals(outward: readonly Stage[]): Stage {
  /** A hook may count on its plugin's `onRequest`, which has not run. If it fails, the refusal stands. */
  async function passOut(refusal: Result, context: OperationContext): Promise<Result> {
    const run = wrapped<RunOperation>(
      outward,
      async () => refusal,
      (stage, next) => stage.operation?.(next),
    );
    const changed = await run(context);
    return changed.code === HOOK_FAILED.code ? refusal : changed;
  }

  /** A router that sheds load runs nobody's code for it, and a client must read a miss as the protocol words it. */
  const isUnseen = (result: Result, context: OperationContext): boolean =>
    result.code !== undefined && result.status !== 503 && !isPersistedMiss(result) && !PLUGIN_CONTEXT.get(context);

  return {
    operation: (next) => (context) =>
      next(context).then((result) => (isUnseen(result, context) ? passOut(result, context) : result)),
  };
}
