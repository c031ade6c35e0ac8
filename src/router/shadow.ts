/** Gives the shadow its metrics, its log and the router's load. */
import { IN_FLIGHT, type PlacesTaken } from "../features/limits/capacity.ts";
import { loadSensor } from "../features/shadow/load.ts";
import { shadow } from "../features/shadow/shadow.ts";
import type { Telemetry } from "../features/telemetry/telemetry.ts";
import type { Stage } from "../pipeline/stage.ts";
import type { Deployment } from "./deployment.ts";

export function shadowStage(
  { config, mutatingFields }: Deployment,
  { log, meter }: Telemetry,
  taken: PlacesTaken,
): Stage | undefined {
  if (!config.shadow) return undefined;
  const counterOf = (result: string) => meter.counter("serger_shadow_comparisons_total", { result });
  // They are there from the start, so that an alert sees the first of each.
  for (const result of ["same", "different", "failed"]) counterOf(result);
  return shadow(config.shadow, mutatingFields, {
    log,
    count: (result) => void counterOf(result).value++,
    isBusy: loadSensor(() => Atomics.load(taken, IN_FLIGHT), config.limits.inflight),
  });
}
