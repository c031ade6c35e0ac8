/** Keeps what a location says in its errors from clients, and gives it to the log. */
import { type Bytes, fromBytes, toBytes } from "../../base/bytes.ts";
import type { FieldError } from "../../base/errors.ts";
import type { OperationContext } from "../../contracts/operation-context.ts";
import { withEachReply } from "../../pipeline/each-reply.ts";
import type { Stage } from "../../pipeline/stage.ts";
import type { RulesByLocation } from "./reply-rules.ts";

/** `errors` are the first distinct ones of `count`. */
export type LogMasked = (
  fields: { readonly location: string; readonly count: number; readonly errors: readonly object[] },
  context: OperationContext,
) => void;

/** One reply makes one line of the log, and these bound it. */
const MOST_LOGGED = 20;
const LONGEST_LOGGED = 4000;

export function maskErrors(rules: RulesByLocation, log: LogMasked): Stage {
  return {
    source(next, { name: location }) {
      const { mask = false, keep = [] } = rules.get(location) ?? {};
      if (!mask) return next;
      const message = toBytes(JSON.stringify(`The location "${location}" reported an error.`));
      const isKept = ({ extensions }: FieldError): boolean =>
        extensions !== undefined && keep.length > 0 && keep.includes(JSON.parse(fromBytes(extensions)).code);

      function maskAll(errors: readonly FieldError[], context: OperationContext): void {
        const masked = errors.filter((error) => !error.own && !isKept(error));
        if (masked.length === 0) return;
        log({ location, count: masked.length, errors: firstDistinct(masked) }, context);
        const extensions = toBytes(JSON.stringify({ code: "LOCATION_ERROR", location, requestId: context.request.id }));
        // In place, since each also lies on the values that it is about, and finding those would take a walk of the reply.
        for (const error of masked) Object.assign(error, { message, extensions });
      }

      return withEachReply(next, ({ context }, reply) => {
        if (reply.errors.length > 0) maskAll(reply.errors, context);
        return reply;
      });
    },
  };
}

function firstDistinct(errors: readonly FieldError[]): object[] {
  const distinct = new Map<string, object>();
  for (const { message, extensions } of errors) {
    const key = message + extensions;
    if (!distinct.has(key))
      distinct.set(key, { message: logged(message), extensions: extensions && logged(extensions) });
    if (distinct.size === MOST_LOGGED) break;
  }
  return [...distinct.values()];
}

function logged(json: Bytes): unknown {
  return json.length > LONGEST_LOGGED ? `${fromBytes(json.slice(0, LONGEST_LOGGED))}…` : JSON.parse(fromBytes(json));
}
