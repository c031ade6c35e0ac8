/** Contexts in Apollo's supergraph: `@context` on the types that set one, and `contextArguments` on the fields that take it. */
import type { GraphQLSchema } from "graphql";
import { checkedContextArgument } from "../file/checks.ts";
import { damaged } from "../file/error.ts";
import type { ContextArgument } from "../model.ts";
import type { JoinDirective, Joined } from "./joins.ts";

export function contextArgumentsOf(
  schema: GraphQLSchema,
  { contexts }: Joined,
  join: JoinDirective,
): ContextArgument[] {
  return join.objects("contextArguments").map((given) => {
    const context = given.required("context");
    const on = contexts.get(context) ?? damaged(`No type sets the context "${context}".`, join.node);
    const [name, type, fields] = [given.required("name"), given.required("type"), given.required("selection")];
    return checkedContextArgument(schema, { name, type, on: on.toSorted(), fields }, join.node);
  });
}
