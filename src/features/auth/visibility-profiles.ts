/** Chooses a client's visibility profile, by a claim of its token or by a header. */
import { fromBytes } from "../../base/bytes.ts";
import { claimAt } from "../../base/claims.ts";
import type { OperationContext } from "../../contracts/operation-context.ts";
import type { Stage } from "../../pipeline/stage.ts";

export interface VisibilitySettings {
  readonly claim?: string | undefined;
  /** It counts for nothing where `claim` is set. */
  readonly header?: string | undefined;
  readonly default?: string | undefined;
}

/** `profiles` are those that are known. A profile that the library's caller gave stands. */
export function visibilityProfiles(settings: VisibilitySettings, profiles: readonly string[]): Stage {
  const { claim } = settings;
  const header = claim === undefined ? settings.header : undefined;
  // `*` is the whole graph, which no client may ask for.
  const known = new Set(profiles.filter((name) => name !== "*"));
  const fallback = ["*", ...profiles].find((name) => name === settings.default);

  function askedBy({ claims, request }: OperationContext): unknown {
    if (claim !== undefined) return claims && claimAt(claims, claim);
    const value = header === undefined ? undefined : request.credentials.headers[header];
    return value && fromBytes(value);
  }

  /** Of a list, such as a token's roles, the first that names a profile counts. */
  const profileIn = (asked: unknown): string | undefined =>
    (Array.isArray(asked) ? asked : [asked]).find((name) => known.has(name));

  return {
    headers: header === undefined ? [] : [header],
    operation: (next) => (context) => {
      const asked = askedBy(context);
      context.profile ??= asked === undefined || asked === null ? fallback : profileIn(asked);
      return next(context);
    },
  };
}
