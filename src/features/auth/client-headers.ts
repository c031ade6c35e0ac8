/** Takes from a client's headers those that locations get. */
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
