import type { OperationContext } from "./operation-context.ts";
import type { Result } from "./result.ts";

/** These ask for the text and are no failure. Apollo iOS does not read the body of a reply with status 400. */
export const isPersistedMiss = ({ code }: Result): boolean =>
  code === "PERSISTED_QUERY_NOT_FOUND" || code === "PERSISTED_QUERY_NOT_SUPPORTED";

/** The HTTP status of the reply that carries an operation's first result. */
export function replyStatusOf({ request, capabilities }: OperationContext, result: Result): number {
  if (request.replyStatus !== undefined) return request.replyStatus;
  if (request.isArray && !request.refusal) return 200;
  const isInvalid = result.code !== undefined && !isPersistedMiss(result);
  return result.status ?? (isInvalid && capabilities.errorStatus ? 400 : 200);
}
