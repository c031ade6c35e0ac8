/** Answers with a location's HTTP status, so that a client can act on it, as by renewing its token after a 401. */
import { amended } from "../../base/amended.ts";
import { withLaterHeaders } from "../../base/header-lists.ts";
import type { LocationReply } from "../../contracts/send.ts";
import { StateKey } from "../../contracts/state.ts";
import { withEachReply } from "../../pipeline/each-reply.ts";
import type { Stage } from "../../pipeline/stage.ts";
import type { RulesByLocation } from "./reply-rules.ts";

/** These say what to do about a status. */
const PASSED_HEADERS = ["www-authenticate", "retry-after"];

export function passStatuses(rules: RulesByLocation): Stage {
  /** The first that had such a status. */
  const passed = new StateKey<LocationReply>();
  return {
    source(next, { name }) {
      const statuses = rules.get(name)?.status ?? [];
      if (statuses.length === 0) return next;
      return withEachReply(next, ({ context }, reply) => {
        const found = reply.replies.find(({ status = 0 }) => statuses.includes(status));
        if (found && !passed.get(context)) passed.set(context, { status: found.status, headers: found.headers });
        return reply;
      });
    },
    execution: (next) => (execution) =>
      next(execution).then((result) => {
        const { context } = execution;
        const reply = passed.get(context);
        if (!reply) return result;
        context.request.replyStatus ??= reply.status;
        const headers = reply.headers?.filter(([name]) => PASSED_HEADERS.includes(name)).flat() ?? [];
        return amended(result, { headers: withLaterHeaders(result.headers, headers) });
      }),
  };
}
