/** What the keys of access need from files and from the supergraph. */
import { resolve } from "node:path";
import { isInputObjectType, isInterfaceType, isObjectType } from "graphql";
import type { JSONWebKeySet } from "jose";
import { ConfigError } from "../base/config-error.ts";
import { isHttpUrl } from "../base/http-url.ts";
import { isRecord } from "../base/records.ts";
import { suggest } from "../base/suggest.ts";
import { readText, shownPath } from "../base/text-files.ts";
import type { TokenSettings } from "../features/auth/token-settings.ts";
import type { LocationSettings } from "../location/connect.ts";
import { AccessAndCostBuilder, AUTHENTICATED } from "../supergraph/access-and-cost.ts";
import { accessLeaks, leakDiagnostic } from "../supergraph/access-leaks.ts";
import type { Supergraph } from "../supergraph/model.ts";
import type { Config } from "./config.ts";

/** Adds the rules under `access` to the supergraph's own. */
export function withAccessRules(supergraph: Supergraph, { access, file }: Pick<Config, "access" | "file">): Supergraph {
  if (Object.keys(access).length === 0) return supergraph;
  const guardable = Object.values(supergraph.schema.getTypeMap())
    .filter((type) => type.astNode && !isInputObjectType(type))
    .flatMap((type) => [
      type.name,
      ...(isObjectType(type) || isInterfaceType(type) ? Object.keys(type.getFields()) : []).map(
        (name) => `${type}.${name}`,
      ),
    ]);
  const draft = new AccessAndCostBuilder(supergraph);
  for (const [coordinate, rule] of Object.entries(access)) {
    if (!guardable.includes(coordinate)) {
      const hint = suggest(coordinate, guardable);
      throw new ConfigError(`${file}: access.${coordinate} is no output type or field of the supergraph. ${hint}`);
    }
    draft.require(coordinate, typeof rule === "string" ? AUTHENTICATED : { needs: "scopes", anyOf: rule.scopes });
  }
  const guarded = { ...supergraph, ...draft.accessAndCost };
  refuseLeaks(guarded, supergraph, file);
  return guarded;
}

/** A rule would be void if an open field required what it guards. The graph's own leaks are reported with the graph. */
function refuseLeaks(guarded: Supergraph, before: Supergraph, file: string): void {
  const known = new Set(accessLeaks(before).map(({ coordinate }) => coordinate));
  const leak = accessLeaks(guarded).find(({ coordinate, hidden }) => !hidden && !known.has(coordinate));
  if (leak) throw new ConfigError(`${file}: access: ${leakDiagnostic(leak).message}`);
}

export function tokenSettings(config: Config, locations: readonly LocationSettings[]): TokenSettings | undefined {
  const { jwt, file, folder, rateLimits, visibility } = config;
  if (jwt) return { ...jwt, jwks: isHttpUrl(jwt.jwks) ? jwt.jwks.trim() : readKeys(file, resolve(folder, jwt.jwks)) };
  const needsClaims = [
    locations.some(({ claimHeaders = {} }) => Object.keys(claimHeaders).length > 0) && "claimHeaders",
    rateLimits.some(({ claim }) => claim !== undefined) && "a rate limit by claim",
    visibility.claim !== undefined && "visibility.claim",
  ].find(Boolean);
  if (needsClaims) throw new ConfigError(`${file} has ${needsClaims}, but no way to read a token. Set jwt.jwks.`);
  return undefined;
}

function readKeys(file: string, path: string): JSONWebKeySet {
  let keys: unknown;
  try {
    keys = JSON.parse(readText(path))?.keys;
  } catch (error) {
    if (error instanceof ConfigError) throw new ConfigError(`${file}: jwt.jwks: ${error.message}`);
  }
  const fault = (text: string): ConfigError => new ConfigError(`${file}: jwt.jwks: ${shownPath(path)} ${text}`);
  if (!Array.isArray(keys) || keys.length === 0 || !keys.every((key) => isRecord(key) && key.kty)) {
    throw fault('is no JWKS, which is JSON such as {"keys": [{"kty": "RSA", …}]}.');
  }
  if (keys.some((key) => key.d !== undefined || key.kty === "oct")) {
    throw fault("holds a secret. Give the router only public keys.");
  }
  return { keys };
}

export function accessWarnings({ access }: Supergraph, { jwt, hooks, plugins, file }: Config): string[] {
  const guarded = [...access].filter(([, rules]) => rules.some(({ needs }) => needs === "scopes"));
  const first = guarded[0]?.[0];
  if (first === undefined || jwt) return [];
  const who = hooks || plugins.length > 0 ? "all whom no hook gives scopes" : "all clients";
  const all = guarded.length > 1 ? `${first} and ${guarded.length - 1} more are` : `${first} is`;
  return [`${all} guarded by access rules and no token is read, so ${who} are refused. Set jwt.jwks in ${file}`];
}
