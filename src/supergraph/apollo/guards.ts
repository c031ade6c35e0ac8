/** Access rules and costs in Apollo's supergraph. */
import { type GraphQLSchema, getNamedType, isInterfaceType, isObjectType } from "graphql";
import { GUARD_DIRECTIVES, type GuardDirective, GuardsDraft } from "../guards.ts";
import type { Guards } from "../model.ts";
import { APOLLO, type Link, localName } from "./links.ts";

const specificationOf = (directive: GuardDirective): string => APOLLO + (directive === "listSize" ? "cost" : directive);

export const isGuardLink = ({ identity }: Link): boolean =>
  GUARD_DIRECTIVES.some((directive) => specificationOf(directive) === identity);

/** By the file's names for them. A rule whose link was lost still guards. */
export function guardNames(links: readonly Link[]): Map<string, GuardDirective> {
  return new Map(
    GUARD_DIRECTIVES.flatMap((directive) => {
      const link = links.find(({ identity }) => identity === specificationOf(directive));
      if (link) return [[localName(link, `@${directive}`), directive] as const];
      return directive === "cost" || directive === "listSize" ? [] : [[`@${directive}`, directive] as const];
    }),
  );
}

/**
 * Apollo's composer copies the rules of each type to its interfaces, where they guard only what is read through the
 * interface. In the model they would guard all of its other types too. So such a copy goes to the fields that return
 * the interface, and that of a field is dropped, since the planner asks each type's own rule.
 */
export function withoutCopiedRules(schema: GraphQLSchema, guards: Guards): Guards {
  const draft = new GuardsDraft({ ...guards, access: new Map() });
  for (const [coordinate, rules] of guards.access) {
    const [name = "", field] = coordinate.split(".");
    const type = schema.getType(name);
    const isCopy =
      isInterfaceType(type) &&
      schema.getPossibleTypes(type).some((object) => guards.access.has(field ? `${object}.${field}` : object.name));
    const places = !isCopy ? [coordinate] : field ? [] : fieldsReturning(schema, name);
    for (const place of places) for (const rule of rules) draft.require(place, rule);
  }
  return draft.guards;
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
