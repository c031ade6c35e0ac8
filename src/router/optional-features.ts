/** The features whose code, with the packages that it needs, takes megabytes. A front loads only those that are on. */

import { planLimitsOf } from "../config/plan-limits.ts";
import type { Deployment } from "./deployment.ts";
import type * as Caching from "./response-cache.ts";
import type * as Shadowing from "./shadow.ts";
import type * as Recording from "./usage.ts";

export interface OptionalFeatures {
  readonly caching: typeof Caching | undefined;
  readonly recording: typeof Recording | undefined;
  readonly shadowing: typeof Shadowing | undefined;
}

export async function loadFeatures({ config, cacheSchemas }: Deployment): Promise<OptionalFeatures> {
  return {
    caching: cacheSchemas && (await import("./response-cache.ts")),
    recording: planLimitsOf(config).usage && (await import("./usage.ts")),
    shadowing: config.shadow && (await import("./shadow.ts")),
  };
}
