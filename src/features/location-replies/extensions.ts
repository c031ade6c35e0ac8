/** Copies chosen members of locations' `extensions` to the client's. */
import { amended } from "../../base/amended.ts";
import { type Bytes, toBytes } from "../../base/bytes.ts";
import type { JsonValue } from "../../base/json/json-value.ts";
import { withExtensions } from "../../base/json/members.ts";
import { scanJson } from "../../base/json/scan.ts";
import type { OperationContext } from "../../contracts/operation-context.ts";
import type { Result } from "../../contracts/result.ts";
import { StateKey } from "../../contracts/state.ts";
import { withEachReply } from "../../pipeline/each-reply.ts";
import { withEachResult } from "../../pipeline/each-result.ts";
import type { Stage } from "../../pipeline/stage.ts";
import type { RulesByLocation } from "./reply-rules.ts";

/** By name: the JSON of a value, or that of each item of a list. */
type Gathered = Map<Bytes, Bytes | Bytes[]>;

/** Only a reply that has these bytes is scanned again. */
const KEY = Buffer.from('"extensions"');

export function returnExtensions(rules: RulesByLocation): Stage {
  /** What has come since the operation's last result. So each part and each event has its own. */
  const gathered = new StateKey<Gathered>();

  function gather(context: OperationContext, name: Bytes, value: JsonValue): void {
    const all = gathered.get(context) ?? gathered.set(context, new Map());
    const [known, items] = [all.get(name), value.items()?.map((item) => item.json())];
    all.set(name, items && Array.isArray(known) ? known.concat(items) : (items ?? value.json()));
  }

  function addTo(result: Result, context: OperationContext): Result {
    const all = gathered.get(context);
    if (!all?.size || result.code !== undefined) return result;
    const added = new Map(Array.from(all, ([name, json]) => [name, Array.isArray(json) ? `[${json.join()}]` : json]));
    all.clear();
    return amended(result, { body: withExtensions(result.body, added) });
  }

  return {
    source(next, { name: location }) {
      const names = [...new Set(rules.get(location)?.extensions)].map(toBytes);
      if (names.length === 0) return next;
      return withEachReply(next, ({ context }, reply) => {
        for (const { body } of reply.body ? [reply] : reply.replies) {
          const members = body?.includes(KEY) ? scanJson(body)?.members()?.get("extensions")?.members() : undefined;
          for (const [name, value] of members ?? []) if (names.includes(name)) gather(context, name, value);
        }
        return reply;
      });
    },
    execution: (next) => (execution) =>
      next(execution).then((result) => withEachResult(result, (one) => addTo(one, execution.context))),
  };
}
