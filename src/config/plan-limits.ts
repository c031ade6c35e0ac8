import type { PlanLimits } from "../plan/jobs.ts";
import type { Config } from "./config.ts";

/** All of the configuration that a plan depends on. */
export function planLimitsOf({ limits, usage: { folder, redis, hive } }: Config): PlanLimits {
  const wanted = { coordinates: folder !== undefined || redis, hive: hive !== undefined };
  return wanted.coordinates || wanted.hive ? { ...limits, usage: wanted } : limits;
}
