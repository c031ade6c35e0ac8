/** How the rules that guard each field differ, wherever they were written: on the field, on its type or on an interface. */
import { type GraphQLSchema, isInterfaceType, isIntrospectionType, isObjectType } from "graphql";
import { implies, rulesOn } from "../../supergraph/access-rules.ts";
import type { AccessRule, Supergraph } from "../../supergraph/model.ts";
import type { Change } from "./changes.ts";

/** A supergraph, and what one profile sees of it. */
export interface SeenGraph {
  readonly supergraph: Supergraph;
  readonly api: GraphQLSchema;
}

/** A stricter rule shuts clients out, and so breaks them. A looser one shows data to more of them. */
export function* accessChangesBetween(before: SeenGraph, after: SeenGraph): Iterable<Change> {
  if (before.supergraph.access.size + after.supergraph.access.size === 0) return;
  const earlier = rulesByField(before);
  for (const [coordinate, now] of rulesByField(after)) {
    const was = earlier.get(coordinate);
    if (!was) continue;
    const isStricter = !now.every((rule) => implies(was, rule));
    if (!isStricter && was.every((rule) => implies(now, rule))) continue;
    yield {
      level: isStricter ? "breaking" : "dangerous",
      code: isStricter ? "ACCESS_NARROWED" : "ACCESS_WIDENED",
      message: `Access to '${coordinate}' needed ${describe(was)}, and now needs ${describe(now)}`,
      coordinate,
      touches: [coordinate],
    };
  }
}

function rulesByField({ supergraph, api }: SeenGraph): Map<string, AccessRule[]> {
  const rules = new Map<string, AccessRule[]>();
  for (const type of Object.values(api.getTypeMap())) {
    if (isIntrospectionType(type) || !(isObjectType(type) || isInterfaceType(type))) continue;
    for (const field of Object.values(type.getFields())) {
      const distinct = new Map(rulesOn(supergraph, type, field).map((rule) => [JSON.stringify(rule), rule]));
      rules.set(`${type}.${field.name}`, [...distinct.values()]);
    }
  }
  return rules;
}

function describe(rules: readonly AccessRule[]): string {
  const each = rules.map(({ needs, anyOf }) =>
    needs === "scopes" && anyOf.some(({ length }) => length === 0)
      ? "a token"
      : `the ${needs} ${JSON.stringify(anyOf)}`,
  );
  return each.join(" and ") || "nothing";
}
