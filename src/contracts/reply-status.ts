import type { OperationContext } from "./operation-context.ts";
import type { Result } from "./result.ts";

/** These ask for the text and are no failure. Apollo iOS does not read the body of a reply with status 400. */
const PERSISTED_MISSES = new Set(["PERSISTED_QUERY_NOT_FOUND", "PERSISTED_QUERY_NOT_SUPPORTED"]);

/** The HTTP status of the reply that carries an operation's first result. */
export function replyStatusOf({ request, capabilities }: OperationContext, { status, code }: Result): number {
  if (request.replyStatus !== undefined) return request.replyStatus;
  if (request.isArray && !request.refusal) return 200;
  return status ?? (code !== undefined && capabilities.errorStatus && !PERSISTED_MISSES.has(code) ? 400 : 200);
}
