/** Takes from a client's headers those that locations get, and its visibility profile. */
import { toBytes } from "../../base/bytes.ts";
import { badRequest } from "../../base/errors.ts";
import { NOT_HEADER_TEXT, passedByPatterns } from "../../location/headers.ts";
import { refuseRequest, type Stage } from "../../pipeline/stage.ts";

/** `names` are in lower case, and may be patterns. */
export function forwardedHeaders(names: readonly string[]): Stage {
  const isPassed = passedByPatterns(names);
  return {
    headers: names,
    checksSockets: true,
    operation: (next) => (context) => {
      const headers: Record<string, string> = {};
      const given = context.request.credentials.headers;
      for (const name of isPassed ? Object.keys(given).filter((one) => isPassed(one) || names.includes(one)) : names) {
        const value = given[name];
        if (value === undefined) continue;
        if (NOT_HEADER_TEXT.test(value))
          return refuseRequest(context, badRequest(`The header ${name} holds a control character.`));
        headers[name] = value;
      }
      context.headers = headers;
      return next(context);
    },
  };
}

export interface VisibilitySettings {
  readonly header?: string | undefined;
  readonly default?: string | undefined;
}

/** `profiles` are those that the supergraph names. A profile that the library's caller gave stands. */
export function visibilityProfiles({ header, default: usual }: VisibilitySettings, profiles: readonly string[]): Stage {
  // `*` is the whole graph, which no client may ask for.
  const byHeader = new Map(profiles.filter((name) => name !== "*").map((name) => [toBytes(name), name]));
  const fallback = ["*", ...profiles].find((name) => name === usual);
  return {
    headers: header === undefined ? [] : [header],
    operation: (next) => (context) => {
      const asked = header === undefined ? undefined : context.request.credentials.headers[header];
      context.profile ??= asked === undefined ? fallback : byHeader.get(asked);
      return next(context);
    },
  };
}
