import type { Stage } from "../../pipeline/stage.ts";
import { returnExtensions } from "./extensions.ts";
import { type LogMasked, maskErrors } from "./masking.ts";
import type { RulesByLocation } from "./reply-rules.ts";
import { passStatuses } from "./statuses.ts";

/** Those that some location's rules turn on. They go before the plugins, whose fetch hooks so see replies as they came. */
export function replyStages(rules: RulesByLocation, log: LogMasked): Stage[] {
  const all = [...rules.values()];
  return [
    ...(all.some(({ mask }) => mask) ? [maskErrors(rules, log)] : []),
    ...(all.some(({ status }) => status.length > 0) ? [passStatuses(rules)] : []),
    ...(all.some(({ extensions }) => extensions.length > 0) ? [returnExtensions(rules)] : []),
  ];
}
