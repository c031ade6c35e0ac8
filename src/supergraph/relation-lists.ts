/** Where the lists of a relation's type come from: from its foreign key, item by item, or from a resolver of its own. */
import type { FieldAt, Member, Resolver } from "./model.ts";
import { itemTypeOf } from "./type-text.ts";

/** The argument or input field where a relation's own resolver takes the foreign key. */
export function keyInputOf({ arguments: [argument] }: Resolver): Member | undefined {
  let input = argument;
  while (input?.value.kind === "object") input = input.value.members[0];
  return input;
}

/** Whether the resolver takes a list of foreign keys as one value. */
export function sendsWholeList({ relation }: FieldAt, foreignKey: FieldAt): boolean {
  const input = relation && "resolver" in relation ? keyInputOf(relation.resolver) : undefined;
  return input !== undefined && depthOf(input.type) > 0 && depthOf(foreignKey.type) > 0;
}

/** Whether the resolver gives a list for one key. */
export function givesLists(field: FieldAt, foreignKey: FieldAt): boolean {
  return depthOf(field.type) > (sendsWholeList(field, foreignKey) ? 0 : depthOf(foreignKey.type));
}

function depthOf(type: string): number {
  const item = itemTypeOf(type);
  return item === undefined ? 0 : 1 + depthOf(item);
}
