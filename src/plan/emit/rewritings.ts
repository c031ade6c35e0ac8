/** How a client's variable must be rewritten for one location: into its own names, and with the defaults that it is sent. */
import { type GraphQLNamedType, getNamedType, isEnumType, isInputObjectType } from "graphql";
import { literalAsJson } from "../../supergraph/literal.ts";
import type { Location } from "../../supergraph/model.ts";
import type { Rewriting } from "../plan.ts";
import type { OwnNames } from "./own-names.ts";
import { memberDefaultFor } from "./sent-defaults.ts";

/** For the type, and then for all that it can hold. Undefined where nothing would change. */
export function rewritingsOf(
  type: GraphQLNamedType,
  names: OwnNames,
  others: Location["otherDefaults"],
): readonly Rewriting[] | undefined {
  const numbers = new Map([[type, 0]]);
  const rewritings: Rewriting[] = [];
  let changes = false;
  // The loop also meets the types that it adds.
  for (const each of numbers.keys()) {
    const fields = isInputObjectType(each) ? Object.values(each.getFields()) : [];
    const renamed = (isEnumType(each) ? each.getValues() : fields)
      .map(({ name }) => [name, names.member(each.name, name)] as const)
      .filter(([name, own]) => name !== own);
    const defaults = fields.flatMap((field) => {
      const sent = memberDefaultFor(`${each}.${field.name}`, field, others);
      return sent ? [[field.name, literalAsJson(sent)] as const] : [];
    });
    const below = fields.flatMap(({ name, type: wrapped }) => {
      const inner = getNamedType(wrapped);
      if (!isEnumType(inner) && !isInputObjectType(inner)) return [];
      if (!numbers.has(inner)) numbers.set(inner, numbers.size);
      return [[name, numbers.get(inner) ?? 0] as const];
    });
    changes ||= renamed.length + defaults.length > 0;
    rewritings.push({
      names: Object.fromEntries(renamed),
      defaults: Object.fromEntries(defaults),
      below: Object.fromEntries(below),
    });
  }
  return changes ? rewritings : undefined;
}
