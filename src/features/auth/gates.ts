/** Puts a deployment's gate together, from those parts that its settings turn on. */
import { passageOf } from "../../location/headers.ts";
import type { Deployment } from "../../router/deployment.ts";
import { type Count, withRateLimits } from "../limits/rate-limits.ts";
import type { Log } from "../telemetry/log.ts";
import { type Gate, openGate } from "./gate.ts";
import { withTokens } from "./tokens.ts";

/** `alsoRead` are the headers that hooks want. */
export function gateFor(
  { config, profiles, locations, tokens }: Deployment,
  count: Count,
  log: Log,
  alsoRead: readonly string[] = [],
): Gate {
  const { visibility, rateLimits } = config;
  const headers = new Set(
    locations.flatMap(({ forwardHeaders }) => forwardHeaders.map((rule) => passageOf(rule).from)),
  );
  let gate = openGate({ headers: [...headers, ...alsoRead], visibility, profiles });
  if (tokens) {
    const claims = new Set(locations.flatMap(({ claimHeaders = {} }) => Object.values(claimHeaders)));
    gate = withTokens(gate, tokens, [...claims], (cause) =>
      log.warn({ cause }, "The keys at jwt.jwks cannot be fetched"),
    );
  }
  if (rateLimits.length === 0) return gate;
  return withRateLimits(gate, rateLimits, count, (error) => log.error(error, "A request could not be counted"));
}
