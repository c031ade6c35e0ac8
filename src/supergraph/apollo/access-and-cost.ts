/** Access rules and costs in Apollo's supergraph. */
import { type GraphQLSchema, getNamedType, isInterfaceType, isObjectType } from "graphql";
import { ACCESS_AND_COST_DIRECTIVES, AccessAndCostBuilder, type AccessOrCostDirective } from "../access-and-cost.ts";
import type { AccessAndCost } from "../model.ts";
import { APOLLO, localName, type SchemaLink } from "./links.ts";

const specificationOf = (directive: AccessOrCostDirective): string =>
  APOLLO + (directive === "listSize" ? "cost" : directive);

export const isAccessOrCostLink = ({ identity }: SchemaLink): boolean =>
  ACCESS_AND_COST_DIRECTIVES.some((directive) => specificationOf(directive) === identity);

/** By the file's names for them. A rule whose link was lost is still enforced. */
export function accessAndCostNames(links: readonly SchemaLink[]): Map<string, AccessOrCostDirective> {
  return new Map(
    ACCESS_AND_COST_DIRECTIVES.flatMap((directive) => {
      const link = links.find(({ identity }) => identity === specificationOf(directive));
      if (link) return [[localName(link, `@${directive}`), directive] as const];
      return directive === "cost" || directive === "listSize" ? [] : [[`@${directive}`, directive] as const];
    }),
  );
}

/**
 * Apollo's composer copies the rules of each type to its interfaces, where they protect only what is read through the
 * interface. In the model they would protect all of its other types too. So such a copy goes to the fields that return
 * the interface, and that of a field is dropped, since the planner asks each type's own rule.
 */
export function withoutCopiedRules(schema: GraphQLSchema, accessAndCost: AccessAndCost): AccessAndCost {
  const draft = new AccessAndCostBuilder({ ...accessAndCost, access: new Map() });
  for (const [coordinate, rules] of accessAndCost.access) {
    const [name = "", field] = coordinate.split(".");
    const type = schema.getType(name);
    const isCopy =
      isInterfaceType(type) &&
      schema
        .getPossibleTypes(type)
        .some((object) => accessAndCost.access.has(field ? `${object}.${field}` : object.name));
    const places = !isCopy ? [coordinate] : field ? [] : fieldsReturning(schema, name);
    for (const place of places) for (const rule of rules) draft.require(place, rule);
  }
  return draft.accessAndCost;
}

function fieldsReturning(schema: GraphQLSchema, name: string): string[] {
  return Object.values(schema.getTypeMap())
    .filter(isObjectType)
    .flatMap((parent) =>
      Object.values(parent.getFields()).flatMap((field) =>
        getNamedType(field.type).name === name ? `${parent}.${field.name}` : [],
      ),
    );
}
